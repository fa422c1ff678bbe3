export const IAC = 255;
export const DONT = 254;
export const DO = 253;
export const WONT = 252;
export const WILL = 251;
const SB = 250;
const SE = 240;

/** A longer subnegotiation is dropped. RFC 2217 needs six bytes, apart from a signature. */
export const MAX_SUBNEGOTIATION_BYTES = 256;

export type TelnetEvent =
  | { kind: 'data'; bytes: Uint8Array }
  | { kind: 'negotiation'; verb: number; option: number }
  | { kind: 'subnegotiation'; bytes: Uint8Array }
  | { kind: 'overlong' };

type State =
  | { kind: 'data' | 'command' }
  | { kind: 'option'; verb: number }
  | { kind: 'subnegotiation' | 'subnegotiation-command'; bytes: number[] };

/** Splits a Telnet stream (RFC 854, binary mode) into data and commands, however it is chunked. */
export class TelnetParser {
  private state: State = { kind: 'data' };

  constructor(private readonly emit: (event: TelnetEvent) => void) {}

  push(chunk: Uint8Array): void {
    let data: number[] = [];
    const endData = (): void => {
      if (data.length > 0) this.emit({ kind: 'data', bytes: Uint8Array.from(data) });
      data = [];
    };
    for (const byte of chunk) {
      const result = this.step(byte);
      if (typeof result === 'number') data.push(result);
      else if (result) {
        endData();
        this.emit(result);
      }
    }
    endData();
  }

  /** Returns a data byte, a finished command, or nothing yet. */
  private step(byte: number): number | TelnetEvent | undefined {
    const { state } = this;
    switch (state.kind) {
      case 'data':
        if (byte !== IAC) return byte;
        this.state = { kind: 'command' };
        return undefined;
      case 'command':
        return this.command(byte);
      case 'option':
        this.state = { kind: 'data' };
        return { kind: 'negotiation', verb: state.verb, option: byte };
      case 'subnegotiation':
        if (byte !== IAC) return this.collect(state.bytes, byte);
        this.state = { kind: 'subnegotiation-command', bytes: state.bytes };
        return undefined;
      case 'subnegotiation-command':
        if (byte === IAC) return this.collect(state.bytes, byte);
        // Any other command abandons the subnegotiation.
        if (byte !== SE) return this.command(byte);
        this.state = { kind: 'data' };
        return { kind: 'subnegotiation', bytes: Uint8Array.from(state.bytes) };
    }
  }

  private command(byte: number): number | undefined {
    if (byte === SB) this.state = { kind: 'subnegotiation', bytes: [] };
    else if (byte >= WILL && byte <= DONT) this.state = { kind: 'option', verb: byte };
    else this.state = { kind: 'data' };
    return byte === IAC ? IAC : undefined;
  }

  private collect(bytes: number[], byte: number): TelnetEvent | undefined {
    if (bytes.length === MAX_SUBNEGOTIATION_BYTES) {
      // Going back to data means that one stray IAC SB cannot swallow the rest of the connection.
      this.state = { kind: 'data' };
      return { kind: 'overlong' };
    }
    bytes.push(byte);
    this.state = { kind: 'subnegotiation', bytes };
    return undefined;
  }
}

/** Doubles each IAC, so that it counts as data. */
export function escapeData(bytes: Uint8Array): Uint8Array {
  return Uint8Array.from([...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte)));
}

export function subnegotiation(bytes: readonly number[]): Uint8Array {
  return Uint8Array.of(IAC, SB, ...escapeData(Uint8Array.from(bytes)), IAC, SE);
}
