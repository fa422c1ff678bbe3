// When a trajectory first asks more of a motor than it can give.
import { cubicsOf } from './cubics.js';
import { type Cubic, Pieces, rootsOf } from './pieces.js';
import { StepRampMove } from './step-ramp.js';
import type { Trajectory } from './trajectory.js';

/** In steps and seconds. Either may be infinite. */
export interface Ceilings {
  readonly speed: number;
  readonly acceleration: number;
}

export interface Excess {
  readonly seconds: number;
  readonly of: keyof Ceilings;
}

/** A motion that is planned right at a ceiling is within it, whatever the rounding. */
const MARGIN = 1 + 1e-9;

/** The first time from `from` to `to` at which `constant + linear * t + square * t * t` is past `ceiling` either way. */
function firstPast(
  constant: number,
  linear: number,
  square: number,
  ceiling: number,
  from: number,
  to: number,
): number {
  if (Math.abs(constant + from * (linear + from * square)) > ceiling) return from;
  if ((linear === 0 && square === 0) || ceiling === Number.POSITIVE_INFINITY) return Number.POSITIVE_INFINITY;
  if (square === 0) {
    const root = (Math.sign(linear) * ceiling - constant) / linear;
    return root < to ? Math.max(from, root) : Number.POSITIVE_INFINITY;
  }
  const roots = [ceiling, -ceiling].flatMap((level) => rootsOf(constant - level, linear, square));
  return Math.min(...roots.filter((root) => root >= from && root < to));
}

function inCubics(cubics: readonly Cubic[], ceilings: Ceilings, from: number, to: number): Excess | undefined {
  for (const { startSeconds, endSeconds, velocity, acceleration, jerk } of cubics) {
    if (endSeconds <= from || startSeconds >= to) continue;
    const first = Math.max(0, from - startSeconds);
    const last = Math.min(to, endSeconds) - startSeconds;
    const tooFast = firstPast(velocity, acceleration, jerk / 2, ceilings.speed * MARGIN, first, last);
    const tooSteep = firstPast(acceleration, jerk, 0, ceilings.acceleration * MARGIN, first, last);
    const elapsed = Math.min(tooFast, tooSteep);
    if (elapsed === Number.POSITIVE_INFINITY) continue;
    const seconds = elapsed === first ? Math.max(from, startSeconds) : startSeconds + elapsed;
    return { seconds, of: tooFast <= tooSteep ? 'speed' : 'acceleration' };
  }
  return undefined;
}

/** Its frequency changes by the same amount each step, so its acceleration is that amount times the frequency. */
function inStepRamp(move: StepRampMove, ceilings: Ceilings, from: number): Excess | undefined {
  const { ascent, steps } = move;
  const { startHz, incrementHz } = ascent.ramp;
  const firstAbove = (hertz: number): number => Math.max(0, Math.floor((hertz * MARGIN - startHz) / incrementHz) + 1);
  const peakStep = Math.min(ascent.rampSteps, Math.floor((steps - 1) / 2));
  const timeOf = (step: number): number | undefined => move.timeAt(move.from + Math.sign(move.to - move.from) * step);
  /** The first time from `from` on within the steps `first` to `last`. */
  const during = (first: number, last: number): number =>
    first <= last && from < (timeOf(last + 1) ?? 0) ? Math.max(from, timeOf(first) ?? 0) : Number.POSITIVE_INFINITY;

  const fast = firstAbove(ceilings.speed);
  const reachesIt = ascent.frequencyOf(peakStep) > ceilings.speed * MARGIN;
  const tooFast = reachesIt ? during(fast, steps - 1 - fast) : Number.POSITIVE_INFINITY;
  const steep = firstAbove(ceilings.acceleration / incrementHz) + 1;
  const tooSteep = Math.min(during(steep, peakStep), during(steps - peakStep, steps - steep));
  const seconds = Math.min(tooFast, tooSteep);
  return Number.isFinite(seconds) ? { seconds, of: tooFast <= tooSteep ? 'speed' : 'acceleration' } : undefined;
}

/**
 * The first excess between two times within one leg. A jump in speed, such as to a start speed or a dead stop, is no
 * ramp, and counts only by the speed that it reaches.
 */
export function firstExcess(
  trajectory: Trajectory,
  ceilings: Ceilings,
  fromSeconds: number,
  toSeconds: number,
): Excess | undefined {
  if (trajectory instanceof Pieces && trajectory.isPlainlyWithin(ceilings.speed, ceilings.acceleration))
    return undefined;
  if (trajectory instanceof Pieces) return inCubics(trajectory.pieces, ceilings, fromSeconds, toSeconds);
  if (trajectory instanceof StepRampMove) return inStepRamp(trajectory, ceilings, fromSeconds);
  return inCubics(cubicsOf(trajectory, fromSeconds, toSeconds), ceilings, fromSeconds, toSeconds);
}
