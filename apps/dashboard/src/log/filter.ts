import type { Entry } from '../past/entries.js';
import { toHex } from '../text/bytes.js';
import type { Line } from './fold.js';

export interface Filter {
  /** Undefined for every bus. */
  readonly bus: string | undefined;
  readonly text: string;
  readonly notesOnly: boolean;
  readonly hex: boolean;
}

/** Makes the test of whether a line is shown. Marks, resets and gaps always are. */
export function matcher({ bus, text, notesOnly, hex }: Filter): (line: Line) => boolean {
  const wanted = text.toLowerCase();
  // Frames share their texts, so a long log needs few searches.
  const known = new WeakMap<object, boolean>();
  const has = (owner: object, words: () => (string | undefined)[]): boolean => {
    if (!known.has(owner)) known.set(owner, words().join(' ').toLowerCase().includes(wanted));
    return known.get(owner) === true;
  };
  const matches = (entry: Entry): boolean => {
    if (entry.type === 'note')
      return (
        (bus ?? entry.bus) === entry.bus &&
        has(entry, () => [entry.bus, entry.device, entry.level, entry.kind, entry.text])
      );
    if (entry.type !== 'frame') return true;
    const { text: frame } = entry;
    if (notesOnly || (bus ?? frame.bus) !== frame.bus) return false;
    return (
      wanted === '' ||
      has(frame, () => [frame.bus, frame.device, frame.bytes, frame.meaning, hex ? toHex(frame.bytes) : ''])
    );
  };
  return (line) => {
    if (line.type === 'notes') return matches(line.first);
    return line.type === 'polls' ? matches(line.last.command) || line.last.replies.some(matches) : matches(line);
  };
}
