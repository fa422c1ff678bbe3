import type { Frame, LogEntry } from '@vbus/control-api';
import { Trail } from './trail.js';

export type Entry = LogEntry | { readonly type: 'gap'; readonly timeMs: number; readonly text: string };

export interface Line {
  readonly key: number;
  readonly entry: Entry;
}

export const MAX_LINES = 5000;
/** Longer traffic becomes several lines, so that the number of lines bounds the memory. */
const MAX_LINE_BYTES = 256;
const LINE_OF_BYTES = new RegExp(`(?:\\\\x..|\\\\.|.){1,${MAX_LINE_BYTES}}`, 'g');
/** With `timing: byte` a reply comes a byte at a time. Parts closer than this make one line. */
const SAME_FRAME_MS = 20;
/** How far back a part looks for the rest of its frame, among the lines of other buses. */
const LOOK_BACK_LINES = 16;

class Log extends Trail<Line> {
  private lastKey = 0;

  constructor() {
    super(() => MAX_LINES);
  }

  take({ entries, dropped }: NonNullable<Frame['log']>): void {
    if (dropped > 0)
      this.gap(
        entries[0]?.timeMs ?? 0,
        `${dropped} entries were dropped here: they came faster than this page took them`,
      );
    for (const entry of entries) {
      if (entry.type !== 'traffic') this.append(entry);
      else if (!this.joined(entry)) {
        const parts = entry.bytes.match(LINE_OF_BYTES) ?? [];
        for (const [index, bytes] of parts.entries())
          this.append({ ...entry, bytes, meaning: index === parts.length - 1 ? entry.meaning : undefined });
      }
    }
  }

  /** Marks a place where entries are missing. */
  gap(timeMs: number, text: string): void {
    this.append({ type: 'gap', timeMs, text });
  }

  private append(entry: Entry): void {
    this.add([{ key: ++this.lastKey, entry }]);
  }

  private joined(part: Extract<Entry, { type: 'traffic' }>): boolean {
    const line = this.items
      .slice(-LOOK_BACK_LINES)
      .findLast(({ entry }) => !('bus' in entry) || entry.bus === part.bus);
    const start = line?.entry;
    if (!line || start?.type !== 'traffic' || start.from !== 'board' || start.device !== part.device) return false;
    const bytes = start.bytes + part.bytes;
    if (start.meaning !== undefined || part.timeMs - start.timeMs > SAME_FRAME_MS || bytes.length > MAX_LINE_BYTES)
      return false;
    this.items[this.items.lastIndexOf(line)] = { key: line.key, entry: { ...part, bytes } };
    this.tell();
    return true;
  }
}

/** The traffic of one bus that can be replayed: what came after the last reset or gap. */
export function replayable(lines: readonly Line[], bus: string): Extract<Entry, { type: 'traffic' }>[] {
  const start = lines.findLastIndex(({ entry }) => entry.type === 'reset' || entry.type === 'gap') + 1;
  const traffic = lines
    .slice(start)
    .flatMap(({ entry }) => (entry.type === 'traffic' && entry.bus === bus ? [entry] : []));
  // A reply whose command came before the log begins could never be replayed.
  const firstCommand = traffic.findIndex(({ from }) => from === 'host');
  return firstCommand < 0 ? [] : traffic.slice(firstCommand);
}

export const log = new Log();
