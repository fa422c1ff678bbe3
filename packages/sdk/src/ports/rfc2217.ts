import type { Port } from './port.js';
import { DO, DONT, doubleIac, IAC, SB, SE, TelnetFilter, WILL, WONT } from './telnet.js';

const BINARY = 0;
const SUPPRESS_GO_AHEAD = 3;
const COM_PORT = 44;
const OPTIONS = [BINARY, SUPPRESS_GO_AHEAD, COM_PORT];
const SET_BAUDRATE = 1;
const BAUDRATE_IS = 101;
/** Eight data bits, no parity, one stop bit, no flow control: each as its command and value. */
const FRAMING = [
  [2, 8],
  [3, 1],
  [4, 1],
  [5, 1],
] as const;
const ANSWER_MS = 3000;

/** The client's side of RFC 2217, over a port that carries its TCP connection. */
export class Rfc2217Port implements Port {
  readonly name: string;
  readonly #filter = new TelnetFilter(this);
  #receive: ((bytes: Uint8Array) => void) | undefined;
  #lost: ((cause: Error | undefined) => void) | undefined;
  #baudRate: number | undefined;
  #settle: ((outcome: number | Error) => void) | undefined;

  constructor(private readonly socket: Port) {
    this.name = socket.name;
    socket.start(
      (chunk) => {
        const data = this.#filter.push(chunk);
        if (data.length > 0) this.#receive?.(data);
      },
      (cause) => {
        this.#settle?.(cause ?? new Error('the server closed the connection'));
        this.#lost?.(cause);
      },
    );
    for (const option of OPTIONS) socket.write(Uint8Array.of(IAC, WILL, option, IAC, DO, option));
    for (const setting of FRAMING) this.#command(setting);
  }

  start(receive: (bytes: Uint8Array) => void, lost: (cause: Error | undefined) => void): void {
    this.#receive = receive;
    this.#lost = lost;
  }

  /** Resolves once the server has confirmed the rate. */
  readonly setBaudRate = async (baudRate: number | undefined): Promise<void> => {
    if (baudRate === undefined || baudRate === this.#baudRate) return;
    const operand = Buffer.alloc(4);
    operand.writeUInt32BE(baudRate);
    const silence = new Error('the server does not answer RFC 2217 commands; for plain bytes use tcp://');
    const timer = setTimeout(() => this.#settle?.(silence), ANSWER_MS);
    const outcome = await new Promise<number | Error>((resolve) => {
      this.#settle = resolve;
      this.#command([SET_BAUDRATE, ...operand]);
    });
    clearTimeout(timer);
    if (outcome instanceof Error) throw outcome;
    this.#baudRate = outcome;
    if (outcome !== baudRate) throw new Error(`the server stays at ${outcome} baud`);
  };

  write(bytes: Uint8Array): void {
    this.socket.write(Uint8Array.from(doubleIac(bytes)));
  }

  close(): Promise<void> {
    return this.socket.close();
  }

  /** Every option that is wanted was asked for at the start, so only a refusal is left to send. */
  negotiate(verb: number, option: number): void {
    if (OPTIONS.includes(option) || verb === WONT || verb === DONT) return;
    this.socket.write(Uint8Array.of(IAC, verb === DO ? WONT : DONT, option));
  }

  subnegotiate([option, command, ...operand]: readonly number[]): void {
    if (option !== COM_PORT || command !== BAUDRATE_IS || operand.length !== 4) return;
    this.#settle?.(Buffer.from(operand).readUInt32BE());
  }

  #command(bytes: readonly number[]): void {
    this.socket.write(Uint8Array.of(IAC, SB, COM_PORT, ...doubleIac(bytes), IAC, SE));
  }
}
