// What passes between a host with any framing and the boards, which all use 8 data bits, no parity and 1 stop bit.

/** How a host's UART wraps each byte. Where one is optional, none means 8N1. */
export interface Framing {
  readonly dataBits: number;
  readonly parity: 'none' | 'odd' | 'even' | 'mark' | 'space';
  readonly stopBits: number;
}

/** After its start bit a board samples 8 data bits, and then needs the line high for a stop bit. */
const STOP_BIT = 1 << 8;
const SAMPLED_BITS = 9;

/** As in `7E1`. */
export function framingName({ dataBits, parity, stopBits }: Framing): string {
  return `${dataBits}${parity.charAt(0).toUpperCase()}${stopBits}`;
}

/** With the start bit. */
export function bitsPerByte({ dataBits, parity, stopBits }: Framing): number {
  return 1 + dataBits + (parity === 'none' ? 0 : 1) + stopBits;
}

function parityBit(data: number, { parity }: Framing): number {
  let oddOnes = 0;
  for (let rest = data; rest > 0; rest >>= 1) oddOnes ^= rest & 1;
  // With no parity, the first stop bit is in this place.
  return { none: 1, mark: 1, space: 0, even: oddOnes, odd: oddOnes ^ 1 }[parity];
}

/** Whether a board reads each byte as the host meant it, with no framing error. */
export function reachesBoard(bytes: Uint8Array, framing: Framing): boolean {
  // The next byte would start before the board has finished with this one.
  if (bitsPerByte(framing) <= SAMPLED_BITS) return false;
  const { dataBits } = framing;
  return bytes.every((byte) => {
    const data = byte & ((1 << dataBits) - 1);
    const line = data | (parityBit(data, framing) << dataBits) | (-1 << (dataBits + 1));
    return (line & (STOP_BIT | 0xff)) === (STOP_BIT | byte);
  });
}

/**
 * What a host reads of a board's bytes. It checks only the first stop bit, and space parity takes the place of
 * ASCII's eighth bit. Other framing gives errors, which drivers hide in different ways, so the host gets nothing.
 */
export function readByHost(bytes: Uint8Array, { dataBits, parity }: Framing): Uint8Array | undefined {
  if (dataBits === 8 && parity === 'none') return bytes;
  return dataBits === 7 && parity === 'space' ? bytes.map((byte) => byte & 0x7f) : undefined;
}

/** The cause and the remedy, for a note. */
export function explainFraming(framing: Framing): string {
  return `host at ${framingName(framing)}, board at 8N1; set the port to 8 data bits, no parity and 1 stop bit`;
}
