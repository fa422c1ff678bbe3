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

  /** `printsAtOnce` is for a real board, whose user may want to stop it on seeing a difference. */
  constructor(
    private readonly file: string,
    private readonly title: string,
    private readonly printsAtOnce: boolean,
  ) {}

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
    if (this.printsAtOnce && entry.count === 1) this.print(entry, true, []);
  }

  /** The case has ended. */
  finish(): void {
    for (const entry of this.entries.values()) {
      const { line, count, lastLine } = entry;
      const repeats = count > 1 ? [`the same ${count} times, the last on line ${lastLine}`] : [];
      if (!this.printsAtOnce) this.print(entry, this.entries.size > 1 || count > 1, repeats);
      else if (count > 1) console.log(`${printable(this.file)}:${line}: ${repeats}`);
    }
  }

  private print({ line, sent, reason, notes }: Entry, showsSent: boolean, repeats: readonly string[]): void {
    const details = [
      ...(sent !== undefined && showsSent ? [`sent     ${sent}`] : []),
      ...reason.split('\n'),
      ...repeats,
      ...notes.map(({ text }) => `note: ${text}`),
    ];
    console.log(`${paint(process.stdout, 'red', 'FAILED')} ${printable(this.file)}:${line}: ${this.title}`);
    for (const detail of details) console.log(`  ${printable(detail)}`);
  }
}
