import type { DeviceBrief } from '@vbus/control-api';

export type Condition = 'unknown' | 'off' | 'error' | 'moving' | 'busy' | 'ready';

export function conditionOf(brief: DeviceBrief | undefined): Condition {
  if (!brief) return 'unknown';
  if (!brief.powered) return 'off';
  if (brief.error !== undefined) return 'error';
  if (brief.moving) return 'moving';
  return brief.ready ? 'ready' : 'busy';
}

export function conditionInWords(brief: DeviceBrief | undefined): string {
  const condition = conditionOf(brief);
  if (condition === 'error') return `error: ${brief?.error}`;
  return condition === 'unknown' ? '…' : condition;
}
