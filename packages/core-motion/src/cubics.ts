// Any trajectory as cubic polynomials in time, for questions that the Trajectory interface cannot answer.
import { type Cubic, cubicFrom, Pieces, positionIn } from './pieces.js';
import type { Trajectory } from './trajectory.js';
import { Wave } from './wave.js';

/** Over half a cycle of a sine, this many cubics have its acceleration right to a part in a thousand. */
const WAVE_SLICES = 32;
const FIT_TOLERANCE_STEPS = 0.01;
const MAX_FIT_DEPTH = 12;
const MAX_FITTED_CUBICS = 1024;
/** A leg of unknown shape that never ends is taken to keep the velocity that it has after this long. */
const HORIZON_SECONDS = 3600;
/** A trajectory reads as at rest at its very end, even if it stops dead from a speed. */
const BEFORE_END = 1 - 1e-9;

/** The cubic that has a trajectory's position and velocity at both ends. */
function fit(trajectory: Trajectory, startSeconds: number, endSeconds: number): Cubic {
  const span = endSeconds - startSeconds;
  const { position, velocity } = trajectory.stateAt(startSeconds);
  const endVelocity = trajectory.stateAt(startSeconds + span * BEFORE_END).velocity;
  const meanVelocity = (trajectory.stateAt(endSeconds).position - position) / span;
  const acceleration = (6 * meanVelocity - 4 * velocity - 2 * endVelocity) / span;
  const jerk = (6 * (velocity + endVelocity - 2 * meanVelocity)) / span ** 2;
  return { startSeconds, endSeconds, position, velocity, acceleration, jerk };
}

function fitClosely(trajectory: Trajectory, from: number, to: number, depth: number, cubics: Cubic[]): void {
  const cubic = fit(trajectory, from, to);
  const isClose = (share: number): boolean =>
    Math.abs(positionIn(cubic, (to - from) * share) - trajectory.stateAt(from + (to - from) * share).position) <
    FIT_TOLERANCE_STEPS;
  if (depth === MAX_FIT_DEPTH || cubics.length >= MAX_FITTED_CUBICS || [0.25, 0.5, 0.75].every(isClose)) {
    cubics.push(cubic);
    return;
  }
  fitClosely(trajectory, from, (from + to) / 2, depth + 1, cubics);
  fitClosely(trajectory, (from + to) / 2, to, depth + 1, cubics);
}

function slices(wave: Wave, { startSeconds, endSeconds }: Cubic): Cubic[] {
  const at = (slice: number): number => startSeconds + ((endSeconds - startSeconds) * slice) / WAVE_SLICES;
  // Rounding errors would swamp the fit of a sliver.
  if (endSeconds - startSeconds < 1e-6) return [{ ...fit(wave, startSeconds, endSeconds), acceleration: 0, jerk: 0 }];
  return Array.from({ length: WAVE_SLICES }, (_, slice) => fit(wave, at(slice), at(slice + 1)));
}

/** Exact for polynomial trajectories. Any other is fitted, and the times must then lie within one leg. */
export function cubicsOf(trajectory: Trajectory, fromSeconds: number, toSeconds: number): Cubic[] {
  if (!(toSeconds > fromSeconds)) return [];
  if (trajectory instanceof Pieces)
    return trajectory.pieces
      .filter(({ startSeconds, endSeconds }) => endSeconds > fromSeconds && startSeconds < toSeconds)
      .map((piece) =>
        cubicFrom(piece, Math.max(fromSeconds, piece.startSeconds), Math.min(toSeconds, piece.endSeconds)),
      );
  if (trajectory instanceof Wave && Number.isFinite(toSeconds))
    return cubicsOf(trajectory.drive, fromSeconds, toSeconds).flatMap((part) => slices(trajectory, part));
  const cubics: Cubic[] = [];
  if (Number.isFinite(toSeconds)) {
    fitClosely(trajectory, fromSeconds, toSeconds, 0, cubics);
    return cubics;
  }
  let startSeconds = fromSeconds;
  for (let span = 1; span < HORIZON_SECONDS; span *= 4) {
    fitClosely(trajectory, startSeconds, fromSeconds + span, 0, cubics);
    startSeconds = fromSeconds + span;
  }
  return [
    ...cubics,
    { startSeconds, endSeconds: toSeconds, ...trajectory.stateAt(startSeconds), acceleration: 0, jerk: 0 },
  ];
}
