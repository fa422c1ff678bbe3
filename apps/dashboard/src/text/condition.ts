import type { DeviceBrief } from '@vbus/control-api';

export type Condition = 'unknown' | 'off' | 'error' | 'trouble' | 'moving' | 'busy' | 'ready';

export function conditionOf(brief: DeviceBrief | undefined): Condition {
  if (!brief) return 'unknown';
  if (!brief.powered) return 'off';
  if (brief.error !== undefined) return 'error';
  if (brief.trouble) return 'trouble';
  if (brief.moving) return 'moving';
  return brief.ready ? 'ready' : 'busy';
}

/** Without the text of an error. */
export function conditionInAWord(brief: DeviceBrief | undefined): string {
  const condition = conditionOf(brief);
  return condition === 'trouble' ? (brief?.trouble ?? condition) : condition;
}

export function conditionInWords(brief: DeviceBrief | undefined): string {
  if (!brief) return '…';
  const own = conditionOf({ ...brief, trouble: undefined });
  const words = own === 'error' ? `error: ${brief.error}` : own;
  if (!brief.trouble) return words;
  // A carriage that is held does not move, whatever its counter does.
  const isEnough = own === 'ready' || (own === 'moving' && brief.trouble !== 'lost steps');
  return isEnough ? brief.trouble : `${brief.trouble}, ${words}`;
}
