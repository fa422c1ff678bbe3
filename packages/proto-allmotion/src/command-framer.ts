import { type CommandFrame, CR, ETX, REPEAT_BIT, SEQUENCE_BASE, SLASH, STX } from './frame.js';

const BACKSPACE = 0x08;
const LF = 0x0a;
const SPACE = 0x20;

/** The size of a board's command buffer, and so of this framer's. */
export const MAX_COMMAND_CHARACTERS = 256;

/** What a board makes of the bytes it hears. All but `command` are reasons for a silence. */
export type CommandEvent =
  /** `excess` counts the characters that did not fit. Each of them replaced the last character of the text. */
  | { readonly kind: 'command'; readonly frame: CommandFrame; readonly excess: number }
  | { readonly kind: 'bad-checksum'; readonly address: string; readonly text: string; readonly expected: number }
  | { readonly kind: 'bad-sequence'; readonly address: string; readonly byte: number }
  /** An LF came where a CR was due. The command stays open. */
  | { readonly kind: 'line-feed'; readonly address: string; readonly text: string }
  /** A new command began before this one had ended. */
  | { readonly kind: 'abandoned'; readonly address: string; readonly text: string };

type State = 'outside' | 'dt-address' | 'dt-text' | 'oem-address' | 'oem-sequence' | 'oem-text' | 'oem-checksum';

/** Finds DT and OEM commands in a stream of bytes, however it is split. */
export class CommandFramer {
  #state: State = 'outside';
  #address = '';
  #text = '';
  #excess = 0;
  #sequence = 0;
  #checksum = 0;
  #sawLineFeed = false;

  /** The DT command that has begun and not yet ended, if there is one. */
  get unfinished(): { readonly address: string; readonly text: string } | undefined {
    return this.#state === 'dt-text' && !this.#sawLineFeed ? { address: this.#address, text: this.#text } : undefined;
  }

  push(bytes: Uint8Array): CommandEvent[] {
    const events: CommandEvent[] = [];
    for (const byte of bytes) {
      const event = this.#take(byte);
      if (event) events.push(event);
    }
    return events;
  }

  #take(byte: number): CommandEvent | undefined {
    // The checksum may itself be "/" or STX, so it is tested before either can start a command.
    if (this.#state === 'oem-checksum') return this.#endOem(byte);
    if (byte === SLASH || byte === STX) return this.#begin(byte);
    this.#checksum ^= byte;
    switch (this.#state) {
      case 'outside':
        return undefined;
      case 'dt-address':
        if (byte === SPACE) return undefined;
        this.#address = String.fromCharCode(byte);
        this.#state = byte === CR ? 'outside' : 'dt-text';
        return undefined;
      case 'dt-text':
        return this.#takeDt(byte);
      case 'oem-address':
        this.#address = String.fromCharCode(byte);
        this.#state = 'oem-sequence';
        return undefined;
      case 'oem-sequence':
        this.#sequence = byte;
        this.#state = (byte & 0xf0) === SEQUENCE_BASE ? 'oem-text' : 'outside';
        return this.#state === 'outside' ? { kind: 'bad-sequence', address: this.#address, byte } : undefined;
      case 'oem-text':
        if (byte === ETX) this.#state = 'oem-checksum';
        else this.#append(byte);
        return undefined;
    }
  }

  #begin(byte: number): CommandEvent | undefined {
    const open = (this.#state === 'dt-text' || this.#state === 'oem-text') && !this.#sawLineFeed;
    const dropped = open ? ({ kind: 'abandoned', address: this.#address, text: this.#text } as const) : undefined;
    this.#state = byte === SLASH ? 'dt-address' : 'oem-address';
    this.#text = '';
    this.#excess = 0;
    this.#checksum = byte;
    this.#sawLineFeed = false;
    return dropped;
  }

  #takeDt(byte: number): CommandEvent | undefined {
    if (byte === CR) {
      this.#state = 'outside';
      const frame = { framing: 'dt', address: this.#address, text: this.#text } as const;
      return { kind: 'command', frame, excess: this.#excess };
    }
    if (byte === LF) {
      if (this.#sawLineFeed) return undefined;
      this.#sawLineFeed = true;
      return { kind: 'line-feed', address: this.#address, text: this.#text };
    }
    if (byte !== BACKSPACE) this.#append(byte);
    else if (this.#excess > 0) this.#excess--;
    else this.#text = this.#text.slice(0, -1);
    return undefined;
  }

  #append(byte: number): void {
    if (byte === SPACE) return;
    if (this.#text.length === MAX_COMMAND_CHARACTERS) {
      this.#text = this.#text.slice(0, -1);
      this.#excess++;
    }
    this.#text += String.fromCharCode(byte);
  }

  #endOem(checksum: number): CommandEvent {
    this.#state = 'outside';
    const address = this.#address;
    const text = this.#text;
    if (checksum !== this.#checksum) return { kind: 'bad-checksum', address, text, expected: this.#checksum };
    const sequence = this.#sequence & 0x07;
    const repeat = (this.#sequence & REPEAT_BIT) !== 0;
    return { kind: 'command', frame: { framing: 'oem', address, text, sequence, repeat }, excess: this.#excess };
  }
}
