export const IAC = 255;
export const DONT = 254;
export const DO = 253;
export const WONT = 252;
export const WILL = 251;
export const SB = 250;
export const SE = 240;

const MAX_SUBNEGOTIATION_BYTES = 64;

export interface TelnetListener {
  negotiate(verb: number, option: number): void;
  subnegotiate(bytes: readonly number[]): void;
}

export function doubleIac(bytes: Iterable<number>): number[] {
  return [...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : [byte]));
}

/** Takes the Telnet commands out of a stream, however it is split. It keeps 64 bytes of a subnegotiation. */
export class TelnetFilter {
  #escaped = false;
  #verb: number | undefined;
  #subnegotiation: number[] | undefined;

  constructor(private readonly listener: TelnetListener) {}

  /** Returns the data. */
  push(chunk: Uint8Array): Uint8Array {
    return chunk.filter((byte) => this.#isData(byte));
  }

  #isData(byte: number): boolean {
    if (this.#verb !== undefined) {
      this.listener.negotiate(this.#verb, byte);
      this.#verb = undefined;
      return false;
    }
    const isCommand = this.#escaped && byte !== IAC;
    this.#escaped = !this.#escaped && byte === IAC;
    if (isCommand) this.#obey(byte);
    if (isCommand || this.#escaped) return false;
    if (!this.#subnegotiation) return true;
    if (this.#subnegotiation.length < MAX_SUBNEGOTIATION_BYTES) this.#subnegotiation.push(byte);
    return false;
  }

  #obey(command: number): void {
    if (command === SE && this.#subnegotiation) this.listener.subnegotiate(this.#subnegotiation);
    this.#subnegotiation = command === SB ? [] : undefined;
    if (command >= WILL) this.#verb = command;
  }
}
