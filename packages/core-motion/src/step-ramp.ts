import { type Direction, directionOf, type Leg, type MotionState, type Trajectory } from './trajectory.js';

/** A pulse generator that changes its frequency by the same amount with every step. All three are above zero. */
export interface StepRamp {
  readonly startHz: number;
  readonly incrementHz: number;
  readonly topHz: number;
}

/** From here on, the series below is as exact as a double. */
const SERIES_FROM = 20;

/** The digamma function, for which digamma(x + 1) - digamma(x) is 1 / x: its differences are harmonic sums. */
function digamma(x: number): number {
  let shifted = x;
  let skipped = 0;
  for (; shifted < SERIES_FROM; shifted++) skipped += 1 / shifted;
  const square = 1 / shifted ** 2;
  const series = square * (1 / 12 - square * (1 / 120 - square * (1 / 252 - square * (1 / 240 - square / 132))));
  return Math.log(shifted) - 1 / (2 * shifted) - series - skipped;
}

/** A run that speeds up to the top frequency and never slows. Position is linear within each step. */
class Ascent {
  /** How many steps are made below the top frequency. */
  readonly rampSteps: number;
  private readonly rampSeconds: number;
  /** Step k takes 1 / (incrementHz * (origin + k)) seconds. */
  private readonly origin: number;
  private readonly originDigamma: number;

  constructor(readonly ramp: StepRamp) {
    this.rampSteps = Math.max(0, Math.ceil((ramp.topHz - ramp.startHz) / ramp.incrementHz));
    this.origin = ramp.startHz / ramp.incrementHz;
    this.originDigamma = digamma(this.origin);
    this.rampSeconds = this.secondsBefore(this.rampSteps);
  }

  frequencyOf(step: number): number {
    return Math.min(this.ramp.topHz, this.ramp.startHz + step * this.ramp.incrementHz);
  }

  secondsFor(steps: number): number {
    if (steps >= this.rampSteps) return this.rampSeconds + (steps - this.rampSteps) / this.ramp.topHz;
    const step = Math.floor(steps);
    return this.secondsBefore(step) + (steps - step) / this.frequencyOf(step);
  }

  stepsIn(seconds: number): number {
    if (seconds >= this.rampSeconds) return this.rampSteps + (seconds - this.rampSeconds) * this.ramp.topHz;
    // digamma(x) is close to log(x - 1/2), so this guess is at most a step out.
    const guess = Math.exp(this.originDigamma + seconds * this.ramp.incrementHz) + 0.5 - this.origin;
    let step = Math.max(0, Math.floor(guess));
    while (step > 0 && this.secondsBefore(step) > seconds) step--;
    while (this.secondsBefore(step + 1) <= seconds) step++;
    return step + (seconds - this.secondsBefore(step)) * this.frequencyOf(step);
  }

  private secondsBefore(step: number): number {
    return (digamma(this.origin + step) - this.originDigamma) / this.ramp.incrementHz;
  }
}

/** The first half is an ascent, and the second half is its mirror image. */
export class StepRampMove implements Trajectory {
  readonly durationSeconds: number;
  private readonly direction: Direction;
  readonly steps: number;

  constructor(
    readonly from: number,
    readonly to: number,
    readonly ascent: Ascent,
  ) {
    this.direction = directionOf(to - from);
    this.steps = Math.abs(to - from);
    this.durationSeconds = 2 * ascent.secondsFor(this.steps / 2);
  }

  stateAt(seconds: number): MotionState {
    const { ascent, direction, steps } = this;
    const elapsed = Math.max(0, seconds);
    const left = this.durationSeconds - elapsed;
    if (left <= 0) return { position: this.to, velocity: 0 };
    const made = elapsed <= left ? ascent.stepsIn(elapsed) : steps - ascent.stepsIn(left);
    const step = Math.min(steps - 1, Math.floor(made));
    return {
      position: this.from + direction * made,
      velocity: direction * ascent.frequencyOf(Math.min(step, steps - 1 - step)),
    };
  }

  legAt(seconds: number): Leg {
    const direction = seconds < this.durationSeconds ? this.direction : 0;
    return { direction, endSeconds: this.durationSeconds, endPosition: this.to };
  }

  timeAt(position: number, fromSeconds = 0): number | undefined {
    const start = this.stateAt(fromSeconds).position;
    if (position === start) return fromSeconds;
    if (position < Math.min(start, this.to) || position > Math.max(start, this.to)) return undefined;
    const made = Math.abs(position - this.from);
    const left = this.steps - made;
    const seconds = made <= left ? this.ascent.secondsFor(made) : this.durationSeconds - this.ascent.secondsFor(left);
    return Math.max(fromSeconds, seconds);
  }
}

/**
 * Moves a whole number of steps from rest to rest. Step k, from 0, takes 1 / min(topHz, startHz + k * incrementHz)
 * seconds, and the last steps mirror the first. Planning and every query cost the same for a move of any length.
 */
export function planStepRamp(from: number, to: number, ramp: StepRamp): Trajectory {
  return new StepRampMove(from, to, new Ascent(ramp));
}
