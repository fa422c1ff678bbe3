import { ArgumentError } from '../errors.js';
import { type Axis, refOf } from './axis.js';
import type { MoveOptions } from './deadline.js';
import type { Driver, Start, Targets } from './driver.js';
import { perform } from './perform.js';

export interface TogetherOptions extends MoveOptions {
  /** Keeps two axes of an EZ4AXIS or EZQUAD SERVO on a straight line. */
  readonly interpolate?: boolean | undefined;
}

export type AxisMove = readonly [axis: Axis, position: number];
export type BoardTargets = ReadonlyMap<Driver, Targets>;

/** `startAtOnce` gives one command that starts all the boards, where their family has one. */
export async function moveTogether(
  moves: readonly AxisMove[],
  options: TogetherOptions,
  startAtOnce: (boards: BoardTargets) => Start | undefined,
): Promise<void> {
  const refs = moves.map(([axis, position]) => {
    const ref = refOf(axis);
    return { ...ref, target: ref.controller.checkTarget(axis.toSteps(position)) };
  });
  const boards = new Map<Driver, Map<number, number>>();
  for (const { controller, axis, target } of refs) {
    const targets = boards.get(controller.driver) ?? new Map<number, number>();
    if (targets.has(axis)) throw new ArgumentError(`Axis ${axis} of ${controller.driver.peer.label} is given twice`);
    boards.set(controller.driver, targets.set(axis, target));
  }
  const start = options.interpolate ? startLine(boards) : (startAtOnce(boards) ?? startInTurn(boards));
  const goals = refs.map(({ target }) => ({ kind: 'position', target }) as const);
  await perform(refs, options, () => ({ goals, start }));
}

function startLine(boards: BoardTargets): Start {
  const [first] = boards;
  const start = boards.size === 1 ? first?.[0].interpolate?.(first[1]) : undefined;
  if (!start) throw new ArgumentError('Only two axes of one EZ4AXIS or EZQUAD SERVO can be interpolated');
  return start;
}

function startInTurn(boards: BoardTargets): Start {
  return inTurn([...boards].map(([driver, targets]) => driver.move(targets)));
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
