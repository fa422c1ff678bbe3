// How a motion ended, and the error for one that failed.
import { CommandError, type ErrorContext, MoveError, NoReplyError, ReplyError } from '../errors.js';
import { type Cause, type Direction, type Driver, type Homing, RESTARTED, SILENT, UNKNOWN } from './driver.js';
import type { RestartGuard } from './restart-guard.js';
import { type Scale, STEPS } from './scale.js';
import { STILL_MS, watch } from './watch.js';

export type Goal =
  /** `exact` is the target before it was rounded, and `slack` how far the board's own rounding may take it. */
  | { readonly kind: 'position'; readonly target: number; readonly exact?: number; readonly slack?: number }
  | { readonly kind: 'home'; readonly homing: Homing }
  | { readonly kind: 'endless' };

/** A motion that has been started, and what it takes to tell how it ended. */
export interface Motion {
  readonly axis: number;
  readonly scale: Scale;
  readonly from: number;
  readonly guard: RestartGuard;
  readonly goal: Goal;
  context: ErrorContext;
  /** Set if the stop of another axis has stopped this one too. */
  interruption?: Cause;
}

export interface Failure {
  readonly error: MoveError;
  /** Whether the axis needs no stop. */
  readonly atRest: boolean;
}

/** Waits for a motion to end, and returns why it failed if it did. */
export async function awaitOutcome(
  driver: Driver,
  motion: Motion,
  timed: boolean,
  signal: AbortSignal,
): Promise<Failure | undefined> {
  const { axis, goal, guard } = motion;
  const options = {
    axis,
    timed,
    guard,
    stillMs: STILL_MS,
    from: goal.kind === 'endless' ? undefined : motion.from,
    target: goal.kind === 'position' ? goal.target : undefined,
    maxTravel: goal.kind === 'home' ? goal.homing.maxTravel : undefined,
  };
  try {
    const ending = await watch(driver, options, signal);
    const { position } = ending;
    const cause = ending.cause ?? (await driver.line.race(causeAtRest(driver, motion, position, signal), signal));
    // This comes last, so that it covers every reply on which the outcome rests.
    if (await driver.line.race(guard.hasRestarted(), signal)) {
      return { error: moveError(driver, motion, RESTARTED, position), atRest: false };
    }
    return cause && { error: moveError(driver, motion, cause, position), atRest: !ending.cause };
  } catch (cause) {
    if (!(cause instanceof NoReplyError)) throw cause;
    return { error: moveError(driver, { ...motion, context: { ...motion.context, cause } }, SILENT), atRest: false };
  }
}

async function causeAtRest(
  driver: Driver,
  { axis, goal, from, interruption }: Motion,
  position: number,
  signal: AbortSignal,
): Promise<Cause | undefined> {
  if (goal.kind === 'endless') return undefined;
  if (goal.kind === 'home') return goal.homing.finish(await driver.position(axis), signal);
  if (Math.abs(position - goal.target) > driver.tolerance.steps + (goal.slack ?? 0)) {
    return interruption ?? whyShort(driver, axis, goal.target > from ? 1 : -1);
  }
  await driver.arrived?.(axis);
  return undefined;
}

/** Why an axis that was heading this way rests short of its target. */
export async function whyShort(driver: Driver, axis: number, direction: Direction): Promise<Cause> {
  try {
    return (await driver.explain(axis, direction)) ?? UNKNOWN;
  } catch (error) {
    // Older firmware lacks some of the queries that find the cause, and the news is still that the move failed.
    if (error instanceof CommandError || error instanceof ReplyError) return UNKNOWN;
    throw error;
  }
}

export function describeCause({ text }: Cause, scale = STEPS): string {
  return typeof text === 'string' ? text : text(scale);
}

export function moveError(
  { peer: { label, address } }: Driver,
  { axis, goal, context, scale = STEPS }: Partial<Motion> & { readonly axis: number },
  cause: Cause,
  position?: number,
): MoveError {
  const target = goal?.kind === 'position' ? goal.target : undefined;
  const shown = goal?.kind === 'position' && !scale.isSteps ? (goal.exact ?? target) : target;
  const aim =
    goal?.kind === 'home' ? 'reach home' : shown === undefined ? 'finish its move' : `reach ${scale.position(shown)}`;
  const where = position === undefined ? '' : ` and is at ${scale.position(position)}`;
  return new MoveError(`${label} axis ${axis} did not ${aim}${where}: ${describeCause(cause, scale)}`, {
    ...context,
    address,
    axis,
    reason: cause.reason,
    positionSteps: position,
    targetSteps: target,
  });
}
