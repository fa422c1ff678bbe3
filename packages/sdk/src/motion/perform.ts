import { ArgumentError, CommandError, ConnectionError, MoveError, NoReplyError } from '../errors.js';
import { type Controller, type Motion, STILL_MS } from './controller.js';
import { type MoveOptions, type WaitOptions, withDeadline } from './deadline.js';
import { RESTARTED, type Start } from './driver.js';
import { watch } from './watch.js';

export interface AxisRef {
  readonly controller: Controller;
  readonly axis: number;
}

/** A motion of one or more axes, worked out from where they are. */
export interface Plan {
  /** One for each ref. */
  readonly goals: readonly Motion['goal'][];
  readonly start: Start;
}

type Planner = (origins: readonly number[]) => Plan | Promise<Plan>;
type Started = AxisRef & { readonly motion: Motion };

/** Starts a motion and sees it to its end. If it is aborted, times out or fails on one axis, all its axes stop. */
export async function perform(refs: readonly AxisRef[], options: MoveOptions, plan: Planner): Promise<void> {
  const [first] = refs;
  if (!first) throw new ArgumentError('A move needs at least one axis');
  const what = `the move of axis ${refs.map(({ axis }) => axis).join(', ')}`;
  await withDeadline(first.controller.driver, what, options, async (owner) => {
    const { signal } = owner;
    const replaces = refs.map(({ controller, axis }) => controller.claim(axis, owner)).includes(true);
    const started: Started[] = [];
    const launched = first.controller.driver.line.race(launch(refs, plan, started, signal), signal);
    const follow = async (): Promise<void> => {
      try {
        await launched;
        if (options.wait === false)
          for (const { controller, axis, motion } of started) controller.unwatched.set(axis, motion);
        else await Promise.all(started.map((ref) => finish(ref, owner, options)));
      } catch (error) {
        owner.abort(error);
        const wasRefused = error instanceof CommandError || error instanceof ArgumentError;
        if (replaces || !wasRefused) await halt(refs, owner, error);
        throw error;
      } finally {
        for (const { controller, axis } of refs) controller.release(axis, owner);
        if (options.wait !== false || signal.aborted) await Promise.allSettled(started.map(restore));
      }
    };
    const ended = follow();
    const call = { started: Promise.allSettled([launched]), ended: Promise.allSettled([ended]) };
    for (const { controller, axis } of refs) controller.calls.set(axis, call);
    await ended.finally(() => {
      for (const { controller, axis } of refs) if (controller.calls.get(axis) === call) controller.calls.delete(axis);
    });
  });
}

/** Waits until an axis rests, and judges the move that was started on it without waiting. It stops nothing. */
export function awaitRest({ controller, axis }: AxisRef, options: WaitOptions): Promise<void> {
  const { driver, unwatched, calls } = controller;
  const timed = options.timeoutMs !== undefined;
  return withDeadline(driver, `the wait for axis ${axis}`, options, async ({ signal }) => {
    // A move that has been asked for may not have reached the board yet.
    for (let call = calls.get(axis); call; call = calls.get(axis)) await driver.line.race(call.ended, signal);
    const motion = unwatched.get(axis);
    const failure = motion && (await controller.judge(motion, timed, signal));
    if (motion && unwatched.get(axis) === motion) {
      unwatched.delete(axis);
      await Promise.allSettled([restore({ motion })]);
      if (failure) throw failure.error;
    } else await watch(driver, { axis, timed, stillMs: STILL_MS }, signal);
  });
}

async function launch(refs: readonly AxisRef[], plan: Planner, started: Started[], signal: AbortSignal): Promise<void> {
  const surveys: { from: number; restarts: number }[] = [];
  for (const { controller, axis } of refs) {
    await controller.stopping;
    await controller.driver.ready?.(axis, signal);
    surveys.push({ restarts: await controller.driver.restarts(axis), from: await controller.origin(axis) });
  }
  signal.throwIfAborted();
  const { goals, start } = await plan(surveys.map(({ from }) => from));
  for (const [index, { controller, axis }] of refs.entries()) {
    const [goal, survey] = [goals[index], surveys[index]];
    if (!goal || !survey) continue;
    if (goal.kind !== 'endless') await controller.restoreSpeed(axis);
    started.push({ controller, axis, motion: { axis, goal, ...survey, context: {} } });
  }
  for (let tries = 1; ; tries++) {
    const { taken, context } = await start(signal);
    for (const { motion } of started) motion.context = context;
    if (taken) return;
    for (const { controller, axis, motion } of started) {
      const { driver } = controller;
      // After a restart the same number is another place, so the command must not be sent again.
      if ((await driver.restarts(axis)) !== motion.restarts) throw controller.failure(motion, RESTARTED);
      if (tries < driver.line.attempts) continue;
      throw new NoReplyError(
        `${driver.peer.label} did not acknowledge "${context.command}" in ${tries} tries`,
        context,
      );
    }
  }
}

async function finish(
  { controller, axis, motion }: Started,
  owner: AbortController,
  options: WaitOptions,
): Promise<void> {
  const failure = await controller.judge(motion, options.timeoutMs !== undefined, owner.signal);
  if (!failure || failure.atRest) controller.release(axis, owner);
  if (failure) throw failure.error;
}

/** The first error is the one to report, so a stop that fails too is passed over. */
async function halt(refs: readonly AxisRef[], owner: AbortController, error: unknown): Promise<void> {
  if (error instanceof ConnectionError) return;
  const isSilent = error instanceof NoReplyError || (error instanceof MoveError && error.reason === 'no-reply');
  const owned = refs.filter(({ controller, axis }) => controller.release(axis, owner));
  // A board that cannot be heard may still hear, so it is sent one stop.
  const stops = owned.map(({ controller, axis }) =>
    isSilent && controller.driver.peer.address === error.address ? controller.driver.stop(axis) : controller.stop(axis),
  );
  await Promise.allSettled([...stops, ...refs.map(({ controller }) => controller.stopping)]);
}

async function restore({ motion: { goal } }: { readonly motion: Motion }): Promise<void> {
  if (goal.kind === 'home') await goal.homing.restore?.();
}
