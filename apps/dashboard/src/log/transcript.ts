import { transcriptSteps } from '@vbus/vdevice/journal';
import { type Entry, type Frame, isCommand } from '../past/entries.js';
import { problem } from '../session/api.js';
import { rig, transcriptHeaders } from '../session/rig.js';

function isBreak(entry: Entry): boolean {
  return entry.type === 'reset' || (entry.type === 'gap' && entry.of === 'traffic');
}

/** The traffic of one bus that can be replayed: that between the resets or gaps on either side of a key. */
export function replayable(entries: readonly Entry[], bus: string, key: number): Frame[] {
  const start = entries.findLastIndex((entry) => entry.key <= key && isBreak(entry)) + 1;
  const end = entries.findIndex((entry) => entry.key > key && isBreak(entry));
  const frames = entries
    .slice(start, end < 0 ? undefined : end)
    .filter((entry): entry is Frame => entry.type === 'frame' && entry.text.bus === bus);
  // A reply whose command came before the log begins could never be replayed.
  const firstCommand = frames.findIndex(isCommand);
  return firstCommand < 0 ? [] : frames.slice(firstCommand);
}

/** The page writes it alone, so it needs no vbus. */
export function saveTranscript(frames: readonly Frame[], bus: string): void {
  const [view, header] = [rig.value.buses.get(bus)?.view.value, transcriptHeaders.get(bus)];
  if (frames.length === 0 || !view || header === undefined) {
    problem.value = `There is nothing to save: the log has no command on ${bus} since the last reset or gap.`;
    return;
  }
  const traffic = frames.map((frame) => ({
    timeMs: frame.timeMs,
    from: isCommand(frame) ? ('host' as const) : ('board' as const),
    bytes: frame.text.bytes,
  }));
  const text = header + transcriptSteps(view.timing, view.baudRate, traffic);
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: `${bus}.vbus` }).click();
  URL.revokeObjectURL(href);
}
