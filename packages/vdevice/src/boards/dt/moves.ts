import { planMove, planRun, type Trajectory } from '@vbus/core-motion';
import type { Activity } from './activity.js';
import type { DtAxis } from './axis.js';

/** How a move command reads its operand: as a position, or as a distance in one direction. */
export type Sense = 'to' | 1 | -1;

/** Goes to the axis's goal, by way of a point `overshoot` beyond it. */
class Move implements Activity {
  readonly kind = 'move';

  constructor(
    private readonly axis: DtAxis,
    private overshoot: number,
  ) {}

  replan(): void {
    const { axis, overshoot } = this;
    const path = planMove(axis.motor.state, axis.goal + overshoot, axis.limits);
    if (overshoot === 0) axis.drive(path);
    else {
      axis.drive(path, () => {
        this.overshoot = 0;
        this.replan();
      });
    }
  }
}

/** An endless move. */
export class Run implements Activity {
  readonly kind = 'run';

  constructor(
    private readonly axis: DtAxis,
    readonly direction: -1 | 1,
  ) {}

  replan(): void {
    const { axis } = this;
    axis.drive(planRun(axis.motor.state, this.direction * axis.limits.speed, axis.limits));
  }
}

/** Where a move command ends. Undefined for an endless one. A distance counts from where the axis is now. */
export function targetOf(axis: DtAxis, sense: Sense, operand: number): number | undefined {
  if (sense !== 'to' && operand === 0) return undefined;
  const { motor } = axis;
  const { position } = motor;
  if (sense === 'to' && operand === position) return operand;
  const shift = axis.rolledOver(position) - position;
  if (shift !== 0) axis.renumber(position + shift);
  // An encoder loop must not take the rollover for an error.
  if (shift !== 0 && axis.feedback) motor.setEncoder(motor.encoder + shift);
  return sense === 'to' ? operand : axis.position + sense * operand;
}

export function moveTo(axis: DtAxis, target: number, overshoot = 0): void {
  if (!axis.activity && target === axis.motor.position) return;
  const move = new Move(axis, overshoot);
  axis.goal = target;
  axis.begin(move);
  move.replan();
}

export function runWithoutEnd(axis: DtAxis, direction: -1 | 1): void {
  const run = new Run(axis, direction);
  axis.begin(run);
  run.replan();
}

/** Runs two axes along paths that belong together. */
export function moveTogether(axes: readonly [DtAxis, DtAxis], paths: readonly Trajectory[]): void {
  const [first, second] = axes;
  first.begin({ kind: 'path', partner: second });
  second.begin({ kind: 'path', partner: first });
  for (const [index, axis] of axes.entries()) {
    const path = paths[index];
    // A limit that blocks the first axis has already stopped the second.
    if (!path || !axis.activity) continue;
    axis.goal = Math.round(path.to);
    axis.drive(path);
  }
}
