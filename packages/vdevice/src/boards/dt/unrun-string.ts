import { quote } from '@vbus/proto-allmotion';
import type { FirmwareContext } from '../../board/board.js';
import type { Timer } from '../../clock/clock.js';
import type { Program } from './program.js';

const REMINDER_MS = 1000;
/** What comes before the string in a DT frame or an OEM one, and what comes after it. */
const HEAD = '(?:/.|\\x02..)';
const END = '[\\r\\x03]';
const BARE_RUN = new RegExp(`${HEAD}[RX]${END}`);
/** A frame with a string for the board to hold, and not a query or a bare `R`, `T` or `X`. */
export const ANY_STRING = new RegExp(`${HEAD}(?!(?:aM\\d)?[?Q&$RTX])`);

interface Wait {
  readonly text: string;
  readonly sinceMs: number;
  /** Set once the host has polled the board, as if the string had run. */
  reminder?: Timer;
}

/**
 * Watches a string that came without an `R`. That is right use where an `R` follows, as when boards start together, so
 * it gets a note only once the host has gone on without one.
 */
export class UnrunString {
  private wait: Wait | undefined;

  constructor(private readonly context: Pick<FirmwareContext, 'nowMs' | 'after' | 'note'>) {}

  /** A string has taken the place of the last one. The same one again, with or without its `R`, loses nothing. */
  replaceWith({ text, steps, run }: Program): void {
    if (text !== this.wait?.text) this.note();
    this.forget();
    // Hosts give `M0` to the boards of a bank that are to stay still.
    if (!run && !steps.every(({ command }) => command.name === 'M' && command.value === 0))
      this.wait = { text, sinceMs: this.context.nowMs };
  }

  polled(): void {
    const { wait, context } = this;
    if (!wait || wait.reminder) return;
    wait.reminder = context.after(REMINDER_MS, () =>
      context.note(`still holds ${quote(wait.text)}, and runs it once it gets R`, 'string-held'),
    );
  }

  noteUnfinished(ended: boolean): void {
    if (ended || this.wait?.reminder) this.note();
  }

  forget(): void {
    this.wait?.reminder?.cancel();
    this.wait = undefined;
  }

  private note(): void {
    const { wait } = this;
    if (!wait) return;
    this.forget();
    this.context.note(
      `holds ${quote(wait.text)} without running it: it has no R at its end; add one, or send R next`,
      'missing-run',
      { lacks: { command: BARE_RUN, sinceMs: wait.sinceMs } },
    );
  }
}
