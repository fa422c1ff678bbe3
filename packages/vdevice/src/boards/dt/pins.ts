import type { Boundary } from './boundary.js';

const FULL_SCALE_VOLTS = 3.3;

export interface Converter {
  /** The reading at 3.3 V. */
  readonly fullScale: number;
  /** The reading above which an input is high, until `at` changes it. */
  readonly threshold: number;
}

/** A board's inputs. Each is an analog converter, and a threshold makes it a digital input too. */
export class Pins {
  private thresholds: Map<string, number> | undefined;

  constructor(
    private readonly context: Boundary,
    readonly converter: Converter,
  ) {}

  reading(name: string): number {
    return this.convert(this.context.input(name));
  }

  isHigh(name: string): boolean {
    return this.convert(this.context.watchedInput(name)) > this.threshold(name);
  }

  threshold(name: string): number {
    return this.thresholds?.get(name) ?? this.converter.threshold;
  }

  /** The volts from which a reading rounds to more than the threshold. */
  thresholdVolts(name: string): number {
    return ((this.threshold(name) + 0.5) / this.converter.fullScale) * FULL_SCALE_VOLTS;
  }

  setThreshold(name: string, threshold: number): void {
    this.thresholds ??= new Map();
    this.thresholds.set(name, threshold);
  }

  changedThresholds(): [name: string, threshold: number][] {
    return [...(this.thresholds ?? [])];
  }

  private convert(volts: number): number {
    return Math.round(Math.min(1, Math.max(0, volts / FULL_SCALE_VOLTS)) * this.converter.fullScale);
  }
}

/** A number whose bit 0 is the first level, bit 1 the second, and so on. */
export function asBits(levels: readonly boolean[]): number {
  return levels.reduce((bits, high, index) => (high ? bits | (1 << index) : bits), 0);
}
