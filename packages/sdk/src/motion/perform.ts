// The course of every motion: claim the axes, start, watch to the end, and stop them all if anything goes wrong.
import { ArgumentError, CommandError, MoveError, NoReplyError } from '../errors.js';
import type { Controller, Unreported } from './controller.js';
import { type MoveOptions, needsWatching, untilDue, type WaitOptions, withDeadline } from './deadline.js';
import { type Cause, RESTARTED, type Start, ZERO_LOST } from './driver.js';
import { type Goal, type Motion, moveError } from './outcome.js';
import { RestartGuard } from './restart-guard.js';
import type { Scale } from './scale.js';
import { STILL_MS, watch } from './watch.js';

/** One axis of one board, and the unit in which the caller speaks of it. */
export interface AxisRef {
  readonly controller: Controller;
  readonly axis: number;
  readonly scale: Scale;
}

/** A motion of one or more axes. */
export interface Job {
  readonly refs: readonly AxisRef[];
  /** A home needs no valid zero, and a jog keeps the speed that an earlier one has borrowed. */
  readonly kind: 'move' | 'home' | 'jog';
  /** Works out the motion from where the axes are. It gives a goal for each. */
  plan(origins: readonly number[]): Plan | Promise<Plan>;
  /** Called at the end, however it ends. A job that has one is watched even if the caller does not wait. */
  readonly cleanUp?: (() => Promise<void>) | undefined;
}

export interface Plan {
  readonly goals: readonly Goal[];
  readonly start: Start;
}

/** Starts a motion and sees it to its end. If it is aborted, times out or fails on one axis, all its axes stop. */
export async function perform(job: Job, options: MoveOptions): Promise<void> {
  const [first] = job.refs;
  if (!first) throw new ArgumentError('A move needs at least one axis');
  const what = `the move of axis ${job.refs.map(({ axis }) => axis).join(', ')}`;
  await untilDue(options, (started) =>
    withDeadline(first.controller.driver, what, options, (owner) => new Call(job, options, owner).run(started)),
  );
}

class Call {
  readonly #motions = new Map<AxisRef, Motion>();
  /** Whether the call has failed before it could set anything going. */
  #wasRefused = false;

  constructor(
    private readonly job: Job,
    private readonly options: MoveOptions,
    private readonly owner: AbortController,
  ) {}

  async run(started: () => void): Promise<void> {
    const { job, owner } = this;
    const claims = job.refs.map((ref) => ref.controller.claim(ref.axis, owner, (cause) => this.#error(ref, cause)));
    const launched = this.#launch();
    const abortable = job.refs[0]?.controller.driver.line.race(launched, owner.signal) ?? launched;
    const ended = this.#follow(abortable, claims.includes(true), started);
    const call = { started: Promise.allSettled([abortable]), ended: Promise.allSettled([ended]) };
    for (const { controller, axis } of job.refs) controller.calls.set(axis, call);
    await ended.finally(() => {
      for (const { controller, axis } of job.refs)
        if (controller.calls.get(axis) === call) controller.calls.delete(axis);
    });
  }

  async #follow(launched: Promise<void>, replaces: boolean, started: () => void): Promise<void> {
    const { job, options, owner } = this;
    const isWatched = needsWatching(options) || job.cleanUp !== undefined;
    const reports: Unreported[] = [];
    try {
      await launched;
      owner.signal.throwIfAborted();
      for (const [{ controller, axis }, motion] of options.wait === false ? this.#motions : []) {
        const report = isWatched ? {} : { motion };
        controller.unreported.set(axis, report);
        reports.push(report);
      }
      if (!isWatched) return;
      started();
      await this.#finish();
    } catch (error) {
      owner.abort(error);
      for (const report of reports) report.error = error;
      // After a restart, an axis that had arrived may have set off again by itself.
      const isRestart = error instanceof MoveError && error.reason === 'power-loss';
      const owned = job.refs.filter(
        ({ controller, axis }) =>
          controller.release(axis, owner) ||
          (isRestart && !controller.isInUse(axis) && controller.driver.peer.address === error.address),
      );
      const moving = this.#wasRefused ? [] : owned.filter((ref) => replaces || this.#mayHaveStarted(ref, error));
      await Promise.all(moving.map(({ controller, axis }) => controller.stopAfter(error, axis)));
      await Promise.all(job.refs.map(({ controller }) => controller.stopping));
      await job.cleanUp?.().catch(() => undefined);
      if (isRestart) {
        for (const { controller, axis } of job.refs) controller.hasLostZero(axis, controller.driver.restartsSeen);
      }
      throw error;
    } finally {
      for (const { controller, axis } of job.refs) controller.release(axis, owner);
    }
  }

  async #launch(): Promise<void> {
    const { job, owner } = this;
    const { signal } = owner;
    await Promise.all(job.refs.map(({ controller }) => controller.stopping));
    const guarded = await Promise.all(
      job.refs.map(async (ref) => ({ ref, guard: await RestartGuard.begin(ref.controller.driver, ref.axis) })),
    );
    const requireNoRestart = async (check: 'showsRestart' | 'hasRestarted'): Promise<void> => {
      for (const { ref, guard } of guarded) if (await guard[check]()) throw this.#error(ref, RESTARTED);
    };
    await requireNoRestart('showsRestart');
    signal.throwIfAborted();
    const [lost] = guarded.filter(({ ref, guard }) => ref.controller.hasLostZero(ref.axis, guard.restarts));
    this.#wasRefused = lost !== undefined && job.kind !== 'home';
    if (lost && this.#wasRefused) throw this.#error(lost.ref, ZERO_LOST);

    const origins: number[] = [];
    for (const ref of job.refs) origins.push(await this.#prepare(ref));
    await requireNoRestart('showsRestart');
    signal.throwIfAborted();
    const { goals, start } = await job.plan(origins);
    for (const [index, { ref, guard }] of guarded.entries()) {
      const [goal, from = 0] = [goals[index], origins[index]];
      if (goal) this.#motions.set(ref, { axis: ref.axis, scale: ref.scale, goal, from, guard, context: {} });
    }
    await requireNoRestart('showsRestart');

    for (let tries = 1; ; tries++) {
      const { taken, context } = await start(signal).catch((error) => this.#explainRefusal(error));
      for (const motion of this.#motions.values()) motion.context = context;
      // After a restart the same number is another place, so the command must not be sent again.
      await requireNoRestart(taken ? 'showsRestart' : 'hasRestarted');
      if (taken) return;
      const driver = job.refs
        .map(({ controller }) => controller.driver)
        .find(({ peer }) => peer.address === context.address);
      if (driver && tries < driver.line.attempts) continue;
      throw new NoReplyError(
        `${driver?.peer.label} did not acknowledge "${context.command}" in ${tries} tries`,
        context,
      );
    }
  }

  /** Makes an axis fit to move, and gives where it is. */
  async #prepare(ref: AxisRef): Promise<number> {
    const { controller, axis } = ref;
    const { driver } = controller;
    const { kind } = this.job;
    if (kind === 'home') controller.forgetZero(axis);
    const obstacle = await driver.ready?.(axis, this.owner.signal);
    if (obstacle) throw this.#error(ref, obstacle);
    this.owner.signal.throwIfAborted();
    await controller.settings.restore(axis, kind === 'jog' ? driver.speedSetting.name : undefined);
    return controller.origin(axis);
  }

  async #finish(): Promise<void> {
    const { job, options, owner } = this;
    const arrivals = [...this.#motions].map(async ([{ controller, axis }, motion]) => {
      const failure = await controller.awaitOutcome(motion, options.timeoutMs !== undefined, owner.signal);
      if (!failure || failure.atRest) controller.release(axis, owner);
      if (failure) throw failure.error;
    });
    await Promise.all(arrivals);
    await job.cleanUp?.();
    if (job.refs.length === 1 && !job.cleanUp) return;
    // A board may have restarted since its own axis arrived.
    for (const [ref, { guard }] of this.#motions) if (await guard.hasRestarted()) throw this.#error(ref, RESTARTED);
  }

  /** A board that has refused the move may be running a program, which is not this call's to stop. */
  #mayHaveStarted({ controller: { driver } }: AxisRef, error: unknown): boolean {
    if (!(error instanceof CommandError)) return !(error instanceof ArgumentError);
    const isBusyBoard = driver.programEnded !== undefined && error.address === driver.peer.address;
    return this.job.refs.length > 1 && !isBusyBoard;
  }

  /** A board refuses a target past its travel in its own steps, which mean little on an axis with a unit. */
  async #explainRefusal(error: unknown): Promise<never> {
    for (const [{ controller, axis, scale }, { goal }] of error instanceof CommandError ? this.#motions : []) {
      const { driver } = controller;
      const travel = scale.isSteps ? undefined : await driver.travel?.(axis);
      if (travel === undefined || goal.kind !== 'position' || goal.target <= travel) continue;
      const [end, target] = [travel, goal.exact ?? goal.target].map((steps) => scale.position(steps));
      const message = `${driver.peer.label} refused to move axis ${axis} to ${target}: its travel ends at ${end}`;
      throw new CommandError(message, { ...(error as CommandError), cause: error });
    }
    throw error;
  }

  #error(ref: AxisRef, cause: Cause): MoveError {
    return moveError(ref.controller.driver, this.#motions.get(ref) ?? ref, cause);
  }
}

/** Waits until an axis rests, and gives the outcome of what was started on it without waiting. */
export function awaitRest({ controller, axis }: AxisRef, options: WaitOptions): Promise<void> {
  const { driver, unreported, calls } = controller;
  const timed = options.timeoutMs !== undefined;
  return withDeadline(driver, `the wait for axis ${axis}`, options, async ({ signal }) => {
    // A move that has been asked for may not have reached the board yet.
    for (let call = calls.get(axis); call; call = calls.get(axis)) await driver.line.race(call.ended, signal);
    const report = unreported.get(axis);
    const failure = report?.motion && (await controller.awaitOutcome(report.motion, timed, signal));
    const isCurrent = report !== undefined && unreported.get(axis) === report && unreported.delete(axis);
    if (isCurrent && report.error) throw report.error;
    if (isCurrent && failure) {
      if (!failure.atRest) await controller.stopAfter(failure.error, axis);
      if (failure.error.reason === 'power-loss') controller.hasLostZero(axis, driver.restartsSeen);
      throw failure.error;
    }
    if (!isCurrent) await watch(driver, { axis, timed, stillMs: STILL_MS }, signal);
    await controller.unreportedProgram?.(axis, timed, signal);
  });
}
