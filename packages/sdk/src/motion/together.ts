import { ArgumentError } from '../errors.js';
import { type Axis, refOf } from './axis.js';
import type { MoveOptions } from './deadline.js';
import { type Driver, REPLACED, type Start, type Targets } from './driver.js';
import { type AxisRef, type Plan, perform } from './perform.js';
import type { PositionGoal } from './range.js';
import { type LineAxis, MAX_DEVIATION, planLine } from './straight-line.js';

export interface TogetherOptions extends MoveOptions {
  /**
   * Keeps the axes on a straight line. Where no board can draw it, their speeds and ramps are lowered for the move, and
   * the path stays within 1% of the line's length, and a step of each axis.
   */
  readonly interpolate?: boolean | undefined;
}

export type AxisMove = readonly [axis: Axis, position: number];
export type BoardTargets = ReadonlyMap<Driver, Targets>;

/** How boards are started together, and how long after the first axis the last may start. */
export interface JointStart {
  readonly start: Start;
  readonly skewMs: number;
}

type AimedRef = AxisRef & { readonly goal: PositionGoal };

export async function moveTogether(
  moves: readonly AxisMove[],
  options: TogetherOptions,
  startTogether: (boards: BoardTargets) => JointStart,
): Promise<void> {
  const refs = moves.map(([axis, position]) => ({ ...refOf(axis), goal: refOf(axis).range.goalAt(position) }));
  const boards = new Map<Driver, Map<number, number>>();
  for (const { controller, axis, goal } of refs) {
    const { driver } = controller;
    const targets = boards.get(driver) ?? new Map<number, number>();
    if (targets.has(axis)) throw new ArgumentError(`Axis ${axis} of ${driver.peer.label} is given twice`);
    boards.set(driver, targets.set(axis, goal.target));
  }
  const goals = refs.map(({ goal }) => goal);
  const [first] = boards;
  const ownLine = options.interpolate && boards.size === 1 ? first?.[0].interpolate?.(first[1]) : undefined;
  const { start, skewMs } = startTogether(boards);
  if (!options.interpolate || ownLine) {
    return perform({ refs, kind: 'move', plan: () => ({ goals, start: ownLine ?? start }) }, options);
  }

  // A line starts from rest. The move waits for these stops, and meets whatever makes one fail.
  for (const { controller, axis } of options.signal?.aborted ? [] : refs) {
    if (controller.isInUse(axis)) controller.stop(axis, REPLACED).catch(() => undefined);
  }
  const plan = async (origins: readonly number[]): Promise<Plan> => {
    await scaleRamps(refs, origins, skewMs);
    return { goals, start };
  };
  const cleanUp = async (): Promise<void> => {
    for (const { controller, axis } of refs) if (!controller.isInUse(axis)) await controller.settings.restore(axis);
  };
  await perform({ refs, kind: 'move', plan, cleanUp }, options);
}

async function scaleRamps(refs: readonly AimedRef[], origins: readonly number[], skewMs: number): Promise<void> {
  const axes: (LineAxis & AxisRef)[] = [];
  for (const [index, ref] of refs.entries()) {
    const { driver } = ref.controller;
    const steps = Math.abs(ref.goal.target - (origins[index] ?? 0));
    if (steps === 0) continue;
    const { stepsPerUnit } = ref.scale;
    axes.push({ ...ref, steps, stepsPerUnit, minSpeed: driver.speedSetting.min, ramps: await driver.ramps(ref.axis) });
  }
  if (axes.length < 2) return;
  const planned = planLine(axes, skewMs / 1000);
  if (!planned) {
    const remedy = 'make the move longer, or raise the accelerations and start speeds';
    throw new ArgumentError(
      `No speeds that these boards have keep within ${MAX_DEVIATION * 100}% of the line: ${remedy}`,
    );
  }
  for (const [index, { controller, axis, ramps }] of axes.entries()) {
    const ramp = planned[index];
    if (ramp) await controller.settings.borrow(axis, ramps.settingsFor(ramp));
  }
}

/** Several commands as one. Those that the board has taken are not sent again. */
export function inTurn(starts: readonly Start[]): Start {
  let done = 0;
  return async (signal) => {
    let outcome = { taken: true, context: {} };
    for (const start of starts.slice(done)) {
      outcome = await start(signal);
      if (!outcome.taken) break;
      done++;
    }
    return outcome;
  };
}
