import type { OutputSpec } from '@vbus/control-api';

export function outputInWords({ unit }: OutputSpec, value: number): string {
  if (unit !== undefined) return `${Number(value.toFixed(2))} ${unit}`;
  if (value === 0) return 'off';
  return value === 1 ? 'on' : `${Math.round(value * 100)} %`;
}
