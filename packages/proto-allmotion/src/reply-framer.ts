import { ETX, HOST, type Reply, SLASH, STX } from './frame.js';

/** Twice the longest true answer, which is a full command string read back with `$`. */
const MAX_DATA_CHARACTERS = 512;

export type ReplyEvent =
  | { readonly kind: 'reply'; readonly reply: Reply }
  /** An OEM reply that was damaged on the way. */
  | { readonly kind: 'bad-checksum'; readonly reply: Reply };

type State = 'outside' | 'address' | 'status' | 'data' | 'checksum' | 'ending';

/**
 * Finds DT and OEM replies in a stream of bytes, however it is split. It skips noise and the echo of the host's own
 * commands, and drops a reply whose data is not printable or is longer than 512 characters.
 */
export class ReplyFramer {
  /**
   * What follows the ETX of a DT reply. The reply is reported once this has arrived too, which is when a host may talk
   * again on a two-wire bus, or as soon as some other byte comes. It can be changed between replies.
   */
  ending: string;
  #state: State = 'outside';
  #framing: Reply['framing'] = 'dt';
  #status = 0;
  #data = '';
  #checksum = 0;
  #endingSeen = 0;

  constructor(ending = '') {
    this.ending = ending;
  }

  push(bytes: Uint8Array): ReplyEvent[] {
    const events: ReplyEvent[] = [];
    for (const byte of bytes) {
      const event = this.#take(byte);
      if (event) events.push(event);
    }
    return events;
  }

  #take(byte: number): ReplyEvent | undefined {
    if (this.#state === 'checksum') return this.#finish(byte === this.#checksum ? 'reply' : 'bad-checksum');
    this.#checksum ^= byte;
    switch (this.#state) {
      case 'outside':
        return this.#seekStart(byte);
      case 'address':
        if (byte !== HOST) return this.#seekStart(byte);
        this.#state = 'status';
        return undefined;
      // A PMC005 status can equal STX, ETX or "/", so this byte is taken whatever it is.
      case 'status':
        this.#status = byte;
        this.#data = '';
        this.#state = 'data';
        return undefined;
      case 'data':
        return this.#takeData(byte);
      case 'ending':
        return this.#takeEnding(byte);
    }
  }

  #seekStart(byte: number): undefined {
    this.#state = byte === SLASH || byte === STX ? 'address' : 'outside';
    this.#framing = byte === STX ? 'oem' : 'dt';
    this.#checksum = byte;
  }

  #takeData(byte: number): ReplyEvent | undefined {
    if (byte === ETX) {
      this.#endingSeen = 0;
      this.#state = this.#framing === 'oem' ? 'checksum' : 'ending';
      return this.#state === 'ending' && this.ending === '' ? this.#finish('reply') : undefined;
    }
    if (byte < 0x20 || byte > 0x7e || this.#data.length === MAX_DATA_CHARACTERS) return this.#seekStart(byte);
    this.#data += String.fromCharCode(byte);
    return undefined;
  }

  #takeEnding(byte: number): ReplyEvent | undefined {
    const expected = byte === this.ending.charCodeAt(this.#endingSeen++);
    if (expected && this.#endingSeen < this.ending.length) return undefined;
    const event = this.#finish('reply');
    if (!expected) this.#seekStart(byte);
    return event;
  }

  #finish(kind: ReplyEvent['kind']): ReplyEvent {
    this.#state = 'outside';
    return { kind, reply: { framing: this.#framing, status: this.#status, data: this.#data } };
  }
}
