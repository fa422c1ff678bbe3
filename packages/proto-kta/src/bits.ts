import { AXES_PER_CARD } from './address.js';

/** What `STAT` says about one axis. */
export interface AxisStatus {
  readonly moving: boolean;
  /** The level of the direction output. */
  readonly forward: boolean;
  readonly limit: boolean;
}

/** The modes that `OPTN` sets. */
export interface Options {
  /** One `!` line once every axis has finished. */
  readonly verbose: boolean;
  readonly checksum: boolean;
  /** A `!` line for each axis as it finishes. */
  readonly individual: boolean;
}

const isSet = (value: number, bit: number): boolean => ((value >> bit) & 1) === 1;

/** The card's four axes, in order. */
export function decodeStatus(value: number): AxisStatus[] {
  return Array.from({ length: AXES_PER_CARD }, (_, index) => ({
    moving: isSet(value, index),
    forward: isSet(value, index + 4),
    limit: isSet(value, index + 8),
  }));
}

export function encodeStatus(axes: readonly AxisStatus[]): number {
  return axes.reduce(
    (value, { moving, forward, limit }, index) =>
      value | ((Number(moving) | (Number(forward) << 4) | (Number(limit) << 8)) << index),
    0,
  );
}

export function decodeOptions(value: number): Options {
  return { verbose: isSet(value, 0), checksum: isSet(value, 1), individual: isSet(value, 2) };
}

export function encodeOptions({ verbose, checksum, individual }: Options): number {
  return Number(verbose) | (Number(checksum) << 1) | (Number(individual) << 2);
}
