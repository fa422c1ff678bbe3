import type { InputSpec } from '../../board/model.js';

export const POWER_UP_BAUD_RATE = 9600;
export const FOUR_AXES = [1, 2, 3, 4];

/** An input that reads high until something pulls it low. */
export function pulledHigh(name: string, summary: string, kind: InputSpec['kind']): InputSpec {
  return { name, summary, kind, idle: 3.3 };
}

/** The two inputs that an axis's own sensors are wired to. */
export function sensorInputs(axis: number): InputSpec[] {
  const kind = 'digital';
  return [
    {
      name: `axis${axis}.lower`,
      summary: `Home and lower limit of axis ${axis}`,
      kind,
      sensor: { axis, end: 'lower' },
    },
    { name: `axis${axis}.upper`, summary: `Upper limit of axis ${axis}`, kind, sensor: { axis, end: 'upper' } },
  ];
}
