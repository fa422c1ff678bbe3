import { type Difference, type Note, printable } from '@vbus/vdevice';
import { paint } from './paint.js';

interface Entry extends Difference {
  readonly notes: readonly Note[];
  count: number;
  lastLine: number;
}

/** The differences of one case of a transcript. An exchange that differs in the same way again is listed once. */
export class DifferenceList {
  private readonly entries = new Map<string, Entry>();
  private lastNoteId = Number.NEGATIVE_INFINITY;

  /** Of `notes`, it keeps those that have come since the last difference. */
  add(difference: Difference, notes: readonly Note[]): void {
    const { sent, reason, line } = difference;
    const key = `${sent ?? line}\n${reason}`;
    const fresh = notes.filter(({ id }) => id > this.lastNoteId);
    this.lastNoteId = fresh.at(-1)?.id ?? this.lastNoteId;
    const entry = this.entries.get(key) ?? { ...difference, notes: fresh, count: 0, lastLine: line };
    entry.count++;
    entry.lastLine = line;
    this.entries.set(key, entry);
  }

  print(file: string, title: string): void {
    const { entries } = this;
    for (const { line, sent, reason, notes, count, lastLine } of entries.values()) {
      const details = [
        ...(sent !== undefined && (entries.size > 1 || count > 1) ? [`sent     ${sent}`] : []),
        ...reason.split('\n'),
        ...(count > 1 ? [`the same ${count} times, the last on line ${lastLine}`] : []),
        ...notes.map(({ text }) => `note: ${text}`),
      ];
      console.log(`${paint(process.stdout, 'red', 'FAILED')} ${printable(file)}:${line}: ${title}`);
      for (const detail of details) console.log(`  ${printable(detail)}`);
    }
  }
}
