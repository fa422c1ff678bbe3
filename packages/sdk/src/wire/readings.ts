import { type ErrorContext, ReplyError } from '../errors.js';

const READINGS_FOR_MEDIAN = 5;
const MAX_READINGS = 8;

/**
 * Values from replies that have no checksum. Two equal readings are believed. Of values that keep changing, such as
 * the position of a moving axis, the median of five is, which two damaged readings cannot pull outside the true ones.
 */
export async function steadyValues(read: () => Promise<readonly number[]>): Promise<readonly number[]> {
  const readings: (readonly number[])[] = [];
  while (readings.length < READINGS_FOR_MEDIAN) {
    const values = await read();
    if (readings.some((earlier) => `${earlier}` === `${values}`)) return values;
    readings.push(values);
  }
  return (readings[0] ?? []).map((_, index) => median(readings.map((values) => values[index] ?? 0)));
}

export async function steadyValue(read: () => Promise<number>): Promise<number> {
  const [value = 0] = await steadyValues(async () => [await read()]);
  return value;
}

/** Text that has been read twice, or once if it is what was expected. */
export async function steadyText(
  read: () => Promise<readonly [text: string, context: ErrorContext]>,
  expected: readonly (string | undefined)[] = [],
): Promise<string> {
  const believed = [...expected];
  for (let count = 1; ; count++) {
    const [text, context] = await read();
    if (believed.includes(text)) return text;
    if (count === MAX_READINGS) {
      throw new ReplyError(`No two of ${count} replies to "${context.command}" agree: check the wiring`, context);
    }
    believed.push(text);
  }
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

/** Names the bits of a value, lowest first. */
export function namedBits<Name extends string>(value: number, names: readonly Name[]): Record<Name, boolean> {
  return Object.fromEntries(names.map((name, bit) => [name, hasBit(value, bit)])) as Record<Name, boolean>;
}

export function hasBit(value: number, bit: number): boolean {
  return ((value >> bit) & 1) === 1;
}

export function packBits(bits: readonly boolean[]): number {
  return bits.reduce((value, bit, index) => value | (Number(bit) << index), 0);
}

/** Line turnaround leaves bytes that no ASCII protocol sends. */
export function withoutNoise(bytes: Uint8Array): Uint8Array {
  return bytes.filter((byte) => (byte >= 0x20 && byte < 0x7f) || byte === 0x0a || byte === 0x0d);
}
