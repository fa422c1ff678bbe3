import { addressCharacter, type Dialect, encodeCommand, parseString } from '@vbus/proto-allmotion';
import { checked } from '../errors.js';
import { overlap, type Peer, type Request } from '../wire/request.js';
import { type Data, type Framing, shape } from './protocol.js';

export const DT_BAUD_RATE = 9600;
/** The second that an EEPROM write takes, and a margin. */
const DEAF_MS = 1100;
const FRAME_BYTES = 7;
const SEQUENCE_NUMBERS = 7;
/** About the longest data of each kind. */
const DATA_BYTES: Readonly<Record<Data, number>> = {
  empty: 0,
  ping: 5,
  'maybe-ping': 5,
  numbers: 24,
  identity: 40,
  string: 40,
};

/** A DT board's address and framing, and the requests that go to it. */
export class DtPeer implements Peer {
  readonly usualBaudRate = DT_BAUD_RATE;
  readonly label: string;
  readonly #character: string;
  #sequence = 0;

  constructor(
    readonly dialect: Dialect,
    readonly address: number,
    readonly framing: Framing,
    public baudRate: number | undefined,
    readonly limits?: Peer['limits'],
  ) {
    this.label = `${dialect.model}@${address}`;
    this.#character = checked({ address }, () => addressCharacter(address));
  }

  syncQuery(unlike: readonly string[]): Request {
    return this.request(overlap(unlike, [shape(this.framing, 'identity')]) ? '?2' : '&');
  }

  request(text: string): Request {
    const { framing, address } = this;
    const frame = { address: this.#character, text };
    const plain = checked({ address, command: text }, () => encodeCommand({ ...frame, framing: 'dt' }));
    const { data, deafMs } = this.#expectation(text);
    const takesNumbers = data.includes('numbers');
    // A program is polled with Q, whose reply must leave that program's pings alone.
    const pings: readonly Data[] = !takesNumbers ? [] : text === 'Q' ? ['ping', 'maybe-ping'] : ['ping'];
    const replies: readonly Data[] = takesNumbers && text !== 'Q' ? [...data, 'maybe-ping'] : data;
    return {
      peer: this,
      text,
      encode: (repeat): Uint8Array => {
        if (framing === 'dt') return plain;
        if (!repeat) this.#sequence = (this.#sequence % SEQUENCE_NUMBERS) + 1;
        return encodeCommand({ ...frame, framing, sequence: this.#sequence, repeat });
      },
      shapes: replies.map((each) => shape(framing, each)),
      fallbackShapes: pings.map((each) => shape(framing, each)),
      replyBytes: FRAME_BYTES + Math.max(...data.map((each) => DATA_BYTES[each])),
      deafMs,
    };
  }

  #expectation(text: string): { readonly data: readonly Data[]; readonly deafMs?: number | undefined } {
    const parsed = parseString(this.dialect, text);
    // The table may lack a command that this board's firmware has.
    if (parsed.kind === 'invalid') return { data: ['empty', 'numbers', 'string'] };
    if (parsed.kind === 'program') {
      const writes = parsed.commands.some(({ name }) => name === '!' || (name === 's' && parsed.run));
      return { data: ['empty'], deafMs: writes ? DEAF_MS : undefined };
    }
    const { name } = parsed.command;
    if (name === '&') return { data: ['identity'] };
    if (name === '$') return { data: ['empty', 'string'] };
    if (name === 'Q') return { data: ['empty', 'numbers'] };
    // On AllMotion's steppers this query erases the stored programs.
    if (name === '?9' && this.dialect.readsBackSettings) return { data: ['empty', 'numbers'], deafMs: DEAF_MS };
    return { data: [name.startsWith('?') ? 'numbers' : 'empty'] };
  }
}
