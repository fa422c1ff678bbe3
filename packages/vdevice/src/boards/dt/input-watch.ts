import type { Band } from '../../board/motor.js';
import type { Boundary } from './boundary.js';

/** An input that an axis follows is sampled no more often than this, however fast it changes. */
const SAMPLE_MS = 1;
const ANYWHERE: Band = { min: Number.NEGATIVE_INFINITY, max: Number.POSITIVE_INFINITY };

interface Interest {
  /** The levels that are on the same side as it of every threshold that it has been held against since it changed. */
  side: Band;
  /** The levels that give the value which an axis last followed. */
  value: Band | undefined;
  isBetweenSamples: boolean;
}

/** An input that follows a shaft calls the firmware only on leaving a band. This keeps that band for each input read. */
export class InputWatch {
  private readonly interests = new Map<string, Interest>();

  constructor(private readonly context: Boundary) {}

  /** `side` holds `volts`. A loop may move the threshold between two looks, and must hear of a crossing of either. */
  watchSide(name: string, side: Band, volts: number): void {
    const interest = this.interestIn(name);
    const { min, max } = volts >= interest.side.min && volts <= interest.side.max ? interest.side : ANYWHERE;
    interest.side = { min: Math.max(min, side.min), max: Math.min(max, side.max) };
    this.ask(name, interest);
  }

  watchValue(name: string, value: Band): void {
    const interest = this.interestIn(name);
    interest.value = value;
    this.ask(name, interest);
  }

  /** Whatever still cares for the input reads it again after this. */
  changed(name: string): void {
    const interest = this.interests.get(name);
    this.context.watchInput(name, ANYWHERE);
    if (!interest) return;
    interest.side = ANYWHERE;
    if (!interest.value) return;
    interest.value = undefined;
    if (interest.isBetweenSamples) return;
    interest.isBetweenSamples = true;
    this.context.after(SAMPLE_MS, () => {
      interest.isBetweenSamples = false;
      this.ask(name, interest);
    });
  }

  private interestIn(name: string): Interest {
    const interest = this.interests.get(name) ?? { side: ANYWHERE, value: undefined, isBetweenSamples: false };
    this.interests.set(name, interest);
    return interest;
  }

  private ask(name: string, { side, value, isBetweenSamples }: Interest): void {
    // The levels of one value never lie across a threshold.
    this.context.watchInput(name, value && !isBetweenSamples ? value : side);
  }
}
