import { type ErrorContext, ReplyError } from '../errors.js';
import type { Line } from './line.js';

type Quorum = Pick<Line, 'agreeingReadings'>;

const MAX_READINGS = 12;

/**
 * Values from replies that have no checksum. Enough equal readings are believed. Of values that keep changing, such as
 * the position of a moving axis, the median is, which as many damaged readings cannot pull outside the true ones.
 */
export async function confirmedValues(
  quorum: Quorum,
  read: () => Promise<readonly number[]>,
): Promise<readonly number[]> {
  const readings: (readonly number[])[] = [];
  while (readings.length <= 2 * quorum.agreeingReadings) {
    const values = await read();
    readings.push(values);
    if (readings.filter((each) => `${each}` === `${values}`).length >= quorum.agreeingReadings) return values;
  }
  return (readings[0] ?? []).map((_, index) => median(readings.map((values) => values[index] ?? 0)));
}

export async function confirmedValue(quorum: Quorum, read: () => Promise<number>): Promise<number> {
  const [value = 0] = await confirmedValues(quorum, async () => [await read()]);
  return value;
}

/** Text that has been read alike often enough, or once if it is what was expected. */
export async function confirmedText(
  quorum: Quorum,
  read: () => Promise<readonly [text: string, context: ErrorContext]>,
  expected: readonly (string | undefined)[] = [],
): Promise<string> {
  const readings: string[] = [];
  for (;;) {
    const [text, context] = await read();
    readings.push(text);
    if (expected.includes(text) || readings.filter((each) => each === text).length >= quorum.agreeingReadings)
      return text;
    if (readings.length === MAX_READINGS) {
      throw new ReplyError(`${MAX_READINGS} replies to "${context.command}" do not agree: check the wiring`, context);
    }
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

export function withBits(value: number, mask: number, on: boolean): number {
  return on ? value | mask : value & ~mask;
}

export function packBits(bits: readonly boolean[]): number {
  return bits.reduce((value, bit, index) => value | (Number(bit) << index), 0);
}
