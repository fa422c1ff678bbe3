import { CTRL_C, XOFF, XON } from './text.js';

/** The longest line, without its end. */
export const MAX_LINE_BYTES = 255;

/** What one byte does to the shell. The reply to a `line`, `too-long` or `cancel` echoes the line end. */
export type CommandFrame =
  | { readonly kind: 'echo'; readonly bytes: Uint8Array }
  | { readonly kind: 'line'; readonly text: string }
  /** A line that outgrew the limit. `text` is what fitted. */
  | { readonly kind: 'too-long'; readonly text: string }
  /** Ctrl-C. `text` is what it drops. */
  | { readonly kind: 'cancel'; readonly text: string }
  | { readonly kind: 'xon' }
  | { readonly kind: 'xoff' };

const BACKSPACE = 0x08;
const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const DELETE = 0x7f;

/** The controller's line editor. It holds at most `MAX_LINE_BYTES`. */
export class CommandFramer {
  #text = '';
  #overflowed = false;
  #afterCr = false;

  /** The line so far. */
  get pending(): string {
    return this.#text;
  }

  /** Takes one byte. Only printable ones are echoed, so a tab and an erasure change the line in silence. */
  push(byte: number): CommandFrame | undefined {
    // A port's driver may put these anywhere, even between CR and LF.
    if (byte === XON) return { kind: 'xon' };
    if (byte === XOFF) return { kind: 'xoff' };

    const completesCrLf = this.#afterCr && byte === LF;
    this.#afterCr = byte === CR;
    if (completesCrLf) return undefined;
    if (byte === CR || byte === LF) return this.#end(this.#overflowed ? 'too-long' : 'line');
    if (byte === CTRL_C) return this.#end('cancel');
    if (byte === BACKSPACE || byte === DELETE) return this.#erase();
    return byte === TAB || (byte >= 0x20 && byte < DELETE) ? this.#append(byte) : undefined;
  }

  #append(byte: number): CommandFrame | undefined {
    if (this.#text.length === MAX_LINE_BYTES) {
      this.#overflowed = true;
      return undefined;
    }
    this.#text += String.fromCharCode(byte);
    return byte === TAB ? undefined : { kind: 'echo', bytes: Uint8Array.of(byte) };
  }

  #erase(): undefined {
    this.#text = this.#text.slice(0, -1);
  }

  #end(kind: 'line' | 'too-long' | 'cancel'): CommandFrame {
    const text = this.#text;
    this.#text = '';
    this.#overflowed = false;
    return { kind, text };
  }
}
