import type { Band } from '../../board/motor.js';
import type { Boundary } from './boundary.js';
import { InputWatch } from './input-watch.js';

const FULL_SCALE_VOLTS = 3.3;
const FAR = Number.POSITIVE_INFINITY;

export interface Converter {
  /** The reading at 3.3 V. */
  readonly fullScale: number;
  /** The reading above which an input is high, until `at` changes it. */
  readonly threshold: number;
}

/** A board's inputs. Each is an analog converter, and a threshold makes it a digital input too. */
export class Pins {
  readonly watch: InputWatch;
  private thresholds: Map<string, number> | undefined;

  constructor(
    private readonly context: Boundary,
    readonly converter: Converter,
  ) {
    this.watch = new InputWatch(context);
  }

  reading(name: string): number {
    return this.convert(this.context.input(name));
  }

  /** The reading, for something that must hear of its next change. */
  follow(name: string): number {
    const volts = this.context.input(name);
    const reading = this.convert(volts);
    this.watch.watchValue(name, this.levelsOf(reading, reading, volts));
    return reading;
  }

  /** The board hears of it when this changes. */
  isHigh(name: string): boolean {
    const volts = this.context.watchedInput(name);
    const threshold = this.threshold(name);
    const isHigh = this.convert(volts) > threshold;
    const side = isHigh ? this.levelsOf(threshold + 1, FAR, volts) : this.levelsOf(0, threshold, volts);
    this.watch.watchSide(name, side, volts);
    return isHigh;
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
    this.context.thresholdChanged(name);
  }

  changedThresholds(): [name: string, threshold: number][] {
    return [...(this.thresholds ?? [])];
  }

  /** The volts that give these readings. Rounding must not put `volts` outside them. */
  private levelsOf(lowest: number, highest: number, volts: number): Band {
    const { fullScale } = this.converter;
    return {
      min: lowest <= 0 ? -FAR : Math.min(volts, ((lowest - 0.5) / fullScale) * FULL_SCALE_VOLTS),
      max: highest >= fullScale ? FAR : Math.max(volts, ((highest + 0.5) / fullScale) * FULL_SCALE_VOLTS),
    };
  }

  private convert(volts: number): number {
    return Math.round(Math.min(1, Math.max(0, volts / FULL_SCALE_VOLTS)) * this.converter.fullScale);
  }
}

/** A number whose bit 0 is the first level, bit 1 the second, and so on. */
export function asBits(levels: readonly boolean[]): number {
  return levels.reduce((bits, high, index) => (high ? bits | (1 << index) : bits), 0);
}
