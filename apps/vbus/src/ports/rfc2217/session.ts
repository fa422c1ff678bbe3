import type { NoteKind } from '@vbus/vdevice';
import type { Framing, Line } from '../port.js';
import type { Peer, Session } from '../socket-port.js';
import { DO, DONT, escapeData, IAC, subnegotiation, type TelnetEvent, TelnetParser, WILL, WONT } from './telnet.js';

const BINARY = 0;
const SUPPRESS_GO_AHEAD = 3;
const COM_PORT = 44;
const OPTIONS = [BINARY, SUPPRESS_GO_AHEAD, COM_PORT];

const SIGNATURE = 0;
const SET_BAUDRATE = 1;
const SET_CONTROL = 5;
const NOTIFY_LINESTATE = 6;
const NOTIFY_MODEMSTATE = 7;
const FLOWCONTROL_SUSPEND = 8;
const FLOWCONTROL_RESUME = 9;
const SET_LINESTATE_MASK = 10;
const SET_MODEMSTATE_MASK = 11;
const PURGE_DATA = 12;
/** The server's code for a command is the client's plus this. */
const REPLY = 100;

/** Carrier, DSR and CTS are on, so that no client waits for them. */
const MODEM_STATE = 0x80 | 0x20 | 0x10;
const TRANSMITTER_EMPTY = 0x40 | 0x20;

/** A setting that is stored and read back. The value `query` asks for it. */
interface Setting {
  command: number;
  query: number;
  values: readonly number[];
  initial: number;
}

/** By their codes, from 1. */
const PARITIES = ['none', 'odd', 'even', 'mark', 'space'] as const;
const STOP_BITS = [1, 2, 1.5];

const SETTINGS = {
  dataSize: { command: 2, query: 0, values: [5, 6, 7, 8], initial: 8 },
  parity: { command: 3, query: 0, values: [1, 2, 3, 4, 5], initial: 1 },
  stopSize: { command: 4, query: 0, values: [1, 2, 3], initial: 1 },
  outboundFlow: { command: SET_CONTROL, query: 0, values: [1, 2, 3, 17, 19], initial: 1 },
  break: { command: SET_CONTROL, query: 4, values: [5, 6], initial: 6 },
  dtr: { command: SET_CONTROL, query: 7, values: [8, 9], initial: 8 },
  rts: { command: SET_CONTROL, query: 10, values: [11, 12], initial: 11 },
  inboundFlow: { command: SET_CONTROL, query: 13, values: [14, 15, 16, 18], initial: 14 },
} satisfies Record<string, Setting>;

/** The server's side of one RFC 2217 connection. */
export class ComPortSession implements Session {
  readonly encode = escapeData;
  private readonly parser = new TelnetParser((event) => this.handle(event));
  /** The options that are on or offered, by the verb with which the server agrees to them. */
  private readonly agreed = { [WILL]: new Set<number>(), [DO]: new Set<number>() };
  private readonly settings = new Map<Setting, number>();
  private readonly noted = new Set<string>();
  private speed: number;
  private currentFraming: Framing | undefined;
  private modemMask = 0xff;

  constructor(
    private readonly line: Line,
    private readonly peer: Peer,
  ) {
    this.speed = line.baudRate();
    this.negotiate(DO, BINARY);
    this.negotiate(WILL, BINARY);
  }

  receive(chunk: Uint8Array): void {
    this.parser.push(chunk);
  }

  baudRate(): number {
    return this.speed;
  }

  framing(): Framing | undefined {
    return this.currentFraming;
  }

  private handle(event: TelnetEvent): void {
    if (event.kind === 'data') this.line.write(event.bytes, this.speed, undefined, this.currentFraming);
    else if (event.kind === 'negotiation') this.negotiate(event.verb, event.option);
    else if (event.kind === 'overlong')
      this.noteOnce('dropped an endless Telnet command. For plain bytes, use `tcp:`', 'telnet-error');
    else {
      const [option, command] = event.bytes;
      if (option === COM_PORT && command !== undefined) this.obey(command, event.bytes.subarray(2));
    }
  }

  /** Answers only what changes something, or two polite ends would acknowledge each other for ever. */
  private negotiate(verb: number, option: number): void {
    const [yes, no] = verb === DO || verb === DONT ? ([WILL, WONT] as const) : ([DO, DONT] as const);
    const agreed = this.agreed[yes];
    if (verb === DONT || verb === WONT) {
      if (agreed.delete(option)) this.peer.write(Uint8Array.of(IAC, no, option));
    } else if (!OPTIONS.includes(option)) {
      this.peer.write(Uint8Array.of(IAC, no, option));
    } else if (!agreed.has(option)) {
      agreed.add(option);
      this.peer.write(Uint8Array.of(IAC, yes, option));
      if (option === COM_PORT) this.obey(NOTIFY_MODEMSTATE, new Uint8Array());
    }
  }

  private obey(command: number, operand: Uint8Array): void {
    const answer = this.answer(command, operand);
    if (answer) this.peer.write(subnegotiation([COM_PORT, command + REPLY, ...answer]));
  }

  private answer(command: number, operand: Uint8Array): Iterable<number> | undefined {
    const [value = 0] = operand;
    switch (command) {
      case SIGNATURE:
        return operand.length === 0 ? Buffer.from('vbus') : undefined;
      case SET_BAUDRATE:
        return this.setBaudRate(operand);
      case NOTIFY_LINESTATE:
        return [this.line.queue?.unsentBytes() ? 0 : TRANSMITTER_EMPTY];
      case NOTIFY_MODEMSTATE:
        return [MODEM_STATE & this.modemMask];
      case FLOWCONTROL_SUSPEND:
      case FLOWCONTROL_RESUME:
        this.peer.hold(command === FLOWCONTROL_SUSPEND);
        return undefined;
      case SET_MODEMSTATE_MASK:
        this.modemMask = value;
        return [value];
      // There are never line errors to mask. A purge keeps what is unsent, since a client has no way to drain it first.
      case SET_LINESTATE_MASK:
      case PURGE_DATA:
        return [value];
      default:
        return this.store(command, value);
    }
  }

  private setBaudRate(operand: Uint8Array): Uint8Array {
    const asked = operand.length === 4 ? Buffer.from(operand).readUInt32BE() : 0;
    if (asked !== 0 && asked !== this.speed) {
      this.speed = asked;
      this.line.changed();
    }
    const answer = Buffer.alloc(4);
    answer.writeUInt32BE(this.speed);
    return answer;
  }

  private store(command: number, value: number): number[] | undefined {
    const setting = Object.values(SETTINGS).find(
      (row) => row.command === command && (row.query === value || row.values.includes(value)),
    );
    if (!setting) return undefined;
    if (value !== setting.query) this.settings.set(setting, value);
    this.currentFraming = {
      dataBits: this.current(SETTINGS.dataSize),
      parity: PARITIES[this.current(SETTINGS.parity) - 1] ?? 'none',
      stopBits: STOP_BITS[this.current(SETTINGS.stopSize) - 1] ?? 1,
    };
    return [this.current(setting)];
  }

  private current(setting: Setting): number {
    return this.settings.get(setting) ?? setting.initial;
  }

  private noteOnce(text: string, kind: NoteKind): void {
    if (!this.noted.has(text)) this.line.note(text, kind);
    this.noted.add(text);
  }
}
