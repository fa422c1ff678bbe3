import type { Random } from '../clock/random.js';

/** A start bit, eight data bits and a stop bit. */
export const BITS_PER_BYTE = 10;
/** A UART samples mid-bit, so it forgives this much difference in speed. */
const BAUD_TOLERANCE = 0.03;

export function byteTimeMs(baudRate: number): number {
  return (BITS_PER_BYTE * 1000) / baudRate;
}

/** A host with no speed of its own, as on TCP, suits every board. */
export function speedsAgree(hostBaudRate: number | undefined, boardBaudRate: number): boolean {
  return hostBaudRate === undefined || Math.abs(hostBaudRate - boardBaudRate) <= boardBaudRate * BAUD_TOLERANCE;
}

/** What is left of bytes after a collision. It is never ASCII, so it cannot pass for a frame. */
export function garble(bytes: Uint8Array, random: Random): Uint8Array {
  return bytes.map(() => 0x80 + random.below(0x7f));
}

export function flipOneBit(bytes: Uint8Array, random: Random): Uint8Array {
  const victim = random.below(bytes.length);
  return bytes.map((byte, index) => (index === victim ? byte ^ (1 << random.below(8)) : byte));
}
