import { CR, LF } from './text.js';

/** The longest command, with its line end and checksum. */
export const MAX_COMMAND_BYTES = 254;

const AT = 0x40;

/** `text` is the line without its end, cut to the limit. Only a `line` is for the card to act on. */
export type CommandFrame =
  | { readonly kind: 'line'; readonly text: string }
  /** A line with no `@` in it. */
  | { readonly kind: 'stray'; readonly text: string }
  /** The next `@` came before a line end. */
  | { readonly kind: 'unfinished'; readonly text: string }
  | { readonly kind: 'too-long'; readonly text: string }
  | { readonly kind: 'bad-checksum'; readonly text: string; readonly expected: number; readonly received: number };

type Phase = 'between' | 'line' | 'checksum';

/** Finds commands in the bytes that a card hears. It holds at most `MAX_COMMAND_BYTES`. */
export class CommandFramer {
  /** Whether a checksum must follow the line end. `OPTN` changes this between one byte and the next. */
  checksum = false;

  #phase: Phase = 'between';
  #text = '';
  #length = 0;
  #sum = 0;

  /** The command that has begun, and what it still lacks. */
  get pending(): { readonly text: string; readonly awaiting: 'line-end' | 'checksum' } | undefined {
    if (this.#phase === 'between') return undefined;
    return { text: this.#text, awaiting: this.#phase === 'line' ? 'line-end' : 'checksum' };
  }

  /** Takes one byte, and returns the frame that it ends. */
  push(byte: number): CommandFrame | undefined {
    const isLineEnd = byte === CR || byte === LF;
    const text = this.#text;
    if (this.#phase === 'checksum') {
      // The checksum byte may itself be CR, LF or @, so test it before giving it any other meaning.
      if (byte === this.#sum) return this.#finish();
      if (isLineEnd) return this.#count(byte);
      const expected = this.#sum;
      this.#restart(byte);
      return { kind: 'bad-checksum', text, expected, received: byte };
    }
    if (byte === AT) {
      const wasInLine = this.#phase === 'line';
      this.#restart(byte);
      return wasInLine ? { kind: 'unfinished', text } : undefined;
    }
    if (!isLineEnd) {
      if (text.length < MAX_COMMAND_BYTES) this.#text += String.fromCharCode(byte);
      return this.#count(byte);
    }
    if (this.#phase === 'between') {
      this.#restart(byte);
      return text === '' ? undefined : { kind: 'stray', text };
    }
    if (!this.checksum) return this.#finish();
    this.#phase = 'checksum';
    return this.#count(byte);
  }

  #count(byte: number): undefined {
    this.#length += 1;
    this.#sum ^= byte;
  }

  #finish(): CommandFrame {
    const frame: CommandFrame = { kind: this.#length < MAX_COMMAND_BYTES ? 'line' : 'too-long', text: this.#text };
    this.#restart();
    return frame;
  }

  #restart(byte?: number): void {
    const begins = byte === AT;
    this.#phase = begins ? 'line' : 'between';
    this.#text = begins ? '@' : '';
    this.#length = this.#text.length;
    this.#sum = begins ? AT : 0;
  }
}
