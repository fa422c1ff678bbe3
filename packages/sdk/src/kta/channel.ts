import {
  COMMANDS,
  type Command,
  type CommandName,
  cardAddress,
  effectiveParameters,
  encodeCommand,
  parseReply,
  type Reply,
  ReplyFramer,
} from '@vbus/proto-kta';
import { checked } from '../errors.js';
import type { Line } from '../wire/line.js';
import { confirmedValue, confirmedValues } from '../wire/readings.js';
import type { Peer, Protocol, Request } from '../wire/request.js';
import type { Transport } from '../wire/transport.js';

export const KTA_BAUD_RATE = COMMANDS.BAUD.parameters[0].default;
/** How many lines of text in a row are a start-up banner rather than damaged replies. */
const MIN_BANNER_LINES = 3;
/** Cards that start together talk over each other. So many bytes in a row that are not text are their banners. */
const MIN_GARBLED_BYTES = 32;
const BYTES_PER_VALUE = 12;
/** How many values each query gives when it has no parameter. */
const VALUE_COUNTS: Partial<Record<CommandName, number>> = { PSTT: 4, RACC: 3, RDAN: 5, RDIO: 1, STAT: 1, DRST: 1 };

export function decodeReplies(): { push(bytes: Uint8Array): Reply[] } {
  const framer = new ReplyFramer();
  // Noise, or the echo of a command with its checksum, may share a line with the reply.
  const salvage = (reply: Reply): Reply => {
    const tail = reply.kind === 'text' ? /[#!][^#!]*$/.exec(reply.text)?.[0] : undefined;
    return tail === undefined ? reply : parseReply(tail);
  };
  return { push: (bytes) => framer.push(bytes).map(salvage) };
}

export class KtaProtocol implements Protocol<Reply> {
  readonly decoder = decodeReplies;
  /** Banners by the card that they name, or under 0 if they name none. */
  readonly #banners = new Map<number, number>();
  #text: string[] = [];
  #garbledBytes = 0;

  constructor(private readonly line: Line) {
    line.listen((bytes) => {
      for (const byte of bytes) {
        this.#garbledBytes = byte < 0x80 ? 0 : this.#garbledBytes + 1;
        if (this.#garbledBytes === MIN_GARBLED_BYTES) this.#countBanner(0);
      }
    });
  }

  shapesOf(reply: Reply): string[] {
    if (reply.kind !== 'ack') return [];
    this.#endText();
    return [`${reply.address} ${reply.values.length}`];
  }

  unasked(reply: Reply): void {
    if (reply.kind === 'done') this.line.notify((events) => events.emit('done', reply.address));
    else if (reply.kind === 'text' && /^[^@#!]*[a-z]{3}/i.test(reply.text))
      this.#text = [...this.#text.slice(-7), reply.text];
  }

  /** How often a card has been heard to start. A banner counts once a reply has followed it. */
  banners(address: number): number {
    return (this.#banners.get(0) ?? 0) + (this.#banners.get(address) ?? 0);
  }

  #endText(): void {
    if (this.#text.length >= MIN_BANNER_LINES) {
      const named = Number(/address\D*(\d\d?)\b/i.exec(this.#text.join(' '))?.[1] ?? 0);
      this.#countBanner(named && cardAddress(named));
    }
    this.#text = [];
  }

  #countBanner(card: number): void {
    this.#banners.set(card, (this.#banners.get(card) ?? 0) + 1);
  }
}

/** The exchanges with one KTA-290. Axes count from 1 on the card. */
export class KtaChannel implements Peer {
  readonly usualBaudRate = KTA_BAUD_RATE;
  readonly label: string;
  /** How many commands that change a frequency have been sent. */
  rampChanges = 0;

  constructor(
    readonly transport: Transport<Reply>,
    readonly address: number,
    public checksum: boolean,
    public baudRate: number | undefined,
    readonly limits?: Peer['limits'],
  ) {
    this.label = `kta290@${address}`;
  }

  syncQuery(unlike: readonly string[]): Request {
    const usual = this.request(1, 'RDAN');
    return usual.shapes.some((shape) => unlike.includes(shape)) ? this.request(1, 'PSTT') : usual;
  }

  request(axis: number, name: CommandName, parameters: readonly number[] = []): Request {
    const command: Command = { address: this.address + axis - 1, name, parameters };
    const text = [`@${command.address}`, name, ...parameters].join(' ');
    checked({ address: this.address, command: text }, () => encodeCommand(command));
    const count = valueCount(command);
    return {
      peer: this,
      text,
      encode: (): Uint8Array => {
        if (name.startsWith('ACC') && parameters.length > 0) this.rampChanges++;
        return encodeCommand(command, { checksum: this.checksum });
      },
      shapes: [`${command.address} ${count}`],
      replyBytes: (count + 1) * BYTES_PER_VALUE,
    };
  }

  /** For a command that does no harm twice. The values are unchecked. */
  async ask(axis: number, name: CommandName, parameters?: readonly number[]): Promise<readonly number[]> {
    const { frame } = await this.transport.ask(this.request(axis, name, parameters));
    return frame.kind === 'ack' ? frame.values : [];
  }

  async readOnce(axis: number, name: CommandName): Promise<number> {
    return (await this.ask(axis, name))[0] ?? 0;
  }

  number(axis: number, name: CommandName): Promise<number> {
    return confirmedValue(this.transport.line, () => this.readOnce(axis, name));
  }

  numbers(axis: number, name: CommandName): Promise<readonly number[]> {
    return confirmedValues(this.transport.line, () => this.ask(axis, name));
  }
}

function valueCount(command: Command): number {
  const { name, parameters } = command;
  if (parameters.length === 0) return VALUE_COUNTS[name] ?? ('query' in COMMANDS[name] ? 1 : 0);
  if (name === 'DRST') return effectiveParameters(command).length;
  return name === 'RDAN' || name === 'RDIO' ? 1 : 0;
}
