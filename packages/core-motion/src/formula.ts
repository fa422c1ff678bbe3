// Trajectories as plain data, which survives JSON: no functions and no infinities.
import { cubicsOf } from './cubics.js';
import { Pieces } from './pieces.js';
import { planStepRamp, type StepRamp, StepRampMove } from './step-ramp.js';
import type { MotionState, Trajectory } from './trajectory.js';
import { Wave, type WaveShape, waveState } from './wave.js';

/** A polynomial in the time since `startSeconds`. It holds until the next row starts, and the last one for ever. */
type Row = readonly [startSeconds: number, position: number, velocity: number, acceleration: number, jerk: number];

/** Position as a function of the seconds since a motion began. */
export type Formula =
  | { readonly kind: 'polynomials'; readonly rows: readonly Row[] }
  | ({ readonly kind: 'step-ramp'; readonly from: number; readonly to: number } & StepRamp)
  | ({ readonly kind: 'wave'; readonly drive: Formula } & WaveShape);

/** A trajectory that no planner here made is fitted with polynomials, over the leg under way at `fromSeconds`. */
export function formulaOf(trajectory: Trajectory, fromSeconds = 0): Formula {
  if (trajectory instanceof Wave) return { kind: 'wave', ...trajectory.shape, drive: formulaOf(trajectory.drive) };
  if (trajectory instanceof StepRampMove) {
    const { startHz, incrementHz, topHz } = trajectory.ascent.ramp;
    return { kind: 'step-ramp', from: trajectory.from, to: trajectory.to, startHz, incrementHz, topHz };
  }
  const endSeconds =
    trajectory instanceof Pieces ? trajectory.durationSeconds : trajectory.legAt(fromSeconds).endSeconds;
  const rows = cubicsOf(trajectory, fromSeconds, endSeconds).map(
    (cubic): Row => [
      cubic.startSeconds,
      cubic.position + 0,
      cubic.velocity + 0,
      cubic.acceleration + 0,
      cubic.jerk + 0,
    ],
  );
  if (Number.isFinite(endSeconds)) rows.push([endSeconds, trajectory.stateAt(endSeconds).position + 0, 0, 0, 0]);
  return { kind: 'polynomials', rows };
}

export function evaluate(formula: Formula, seconds: number): MotionState {
  if (formula.kind === 'wave') return waveState(formula, evaluate(formula.drive, seconds));
  if (formula.kind === 'step-ramp') return planStepRamp(formula.from, formula.to, formula).stateAt(seconds);
  const row = formula.rows.findLast(([startSeconds]) => startSeconds <= seconds) ?? formula.rows[0];
  const [startSeconds, position, velocity, acceleration, jerk] = row ?? [0, 0, 0, 0, 0];
  const elapsed = Math.max(0, seconds - startSeconds);
  return {
    position: position + elapsed * (velocity + elapsed * (acceleration / 2 + (elapsed * jerk) / 6)),
    velocity: velocity + elapsed * (acceleration + (elapsed * jerk) / 2),
  };
}
