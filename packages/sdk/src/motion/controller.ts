import {
  CommandError,
  type ErrorContext,
  MoveError,
  NoReplyError,
  ReplyError,
  requireWhole,
  TimeoutError,
} from '../errors.js';
import { type Cause, type Driver, HIGHEST_POSITION, type Homing, RESTARTED } from './driver.js';
import { DEFAULT_TIMEOUT_MS, watch } from './watch.js';

/** Longer than a step takes at the lowest speed of any board. */
export const STILL_MS = 1500;
const STOPPED_STILL_MS = 200;
/** A stop that was damaged on the way may still be acknowledged, so it is repeated until the axis rests. */
const STOP_AGAIN_MS = 1000;

const STOPPED: Cause = { reason: 'stopped', text: 'it was stopped' };
const REPLACED: Cause = { reason: 'replaced', text: 'a later move replaced this one' };
const SILENT: Cause = { reason: 'no-reply', text: 'the board gives no reply, so it has lost power or its connection' };
const UNKNOWN: Cause = {
  reason: 'unknown',
  text: 'the board shows no cause; a switch, a restart or another program stopped it, or the command was damaged on the wire',
};

/** A motion that has been started, and what it takes to judge its end. */
export interface Motion {
  readonly axis: number;
  readonly from: number;
  readonly restarts: number;
  readonly goal:
    | { readonly kind: 'position'; readonly target: number; readonly slack?: number }
    | { readonly kind: 'home'; readonly homing: Homing }
    | { readonly kind: 'endless' };
  context: ErrorContext;
}

/** The motions of one board: which call owns each axis, how a motion ended, and how to stop it. */
export class Controller {
  /** Motions that were started without waiting. */
  readonly unwatched = new Map<number, Motion>();
  /** The latest call under way on each axis. Its promises resolve even if it fails. */
  readonly calls = new Map<number, { readonly started: Promise<unknown>; readonly ended: Promise<unknown> }>();
  /** The calls that run programs, which a stop of the whole board ends. */
  readonly programs = new Set<AbortController>();
  /** Settles when the stops under way have. No motion starts before that. */
  stopping: Promise<unknown> = Promise.resolve();
  readonly #owners = new Map<number, AbortController>();
  readonly #arrivedAt = new Map<number, number>();
  readonly #speedBeforeJog = new Map<number, number>();

  constructor(readonly driver: Driver) {}

  get axes(): number[] {
    return Array.from({ length: this.driver.axisCount }, (_, index) => index + 1);
  }

  checkAxis(axis: number): number {
    const { peer, axisCount } = this.driver;
    return requireWhole(`An axis of ${peer.label}`, axis, 1, axisCount, { address: peer.address });
  }

  checkTarget(steps: number): number {
    const { peer, lowestPosition } = this.driver;
    const context = { address: peer.address };
    return requireWhole(`A position of ${peer.label} in steps`, steps, lowestPosition, HIGHEST_POSITION, context);
  }

  /** Gives an axis to a call, and says whether that took it from a motion under way. */
  claim(axis: number, owner: AbortController): boolean {
    const replaces = this.#owners.has(axis) || this.unwatched.has(axis);
    this.#cancel(axis, REPLACED);
    this.#owners.set(axis, owner);
    return replaces;
  }

  /** Says whether the call still had the axis. */
  release(axis: number, owner: AbortController): boolean {
    return this.#owners.get(axis) === owner && this.#owners.delete(axis);
  }

  /** What a relative move counts from. A servo rests a little off its target, which must not add up. */
  async origin(axis: number): Promise<number> {
    const position = await this.driver.position(axis);
    const target = this.#arrivedAt.get(axis) ?? position;
    return Math.abs(position - target) <= this.driver.tolerance.steps ? target : position;
  }

  async speed(axis: number): Promise<number> {
    return this.#speedBeforeJog.get(axis) ?? this.driver.speed(axis);
  }

  async setSpeed(axis: number, stepsPerSecond: number): Promise<void> {
    await this.driver.setSpeed(axis, stepsPerSecond);
    this.#speedBeforeJog.delete(axis);
  }

  /** No board has a speed for endless moves alone, so a jog borrows the setting. */
  async borrowSpeed(axis: number, stepsPerSecond: number): Promise<void> {
    this.#speedBeforeJog.set(axis, await this.speed(axis));
    await this.driver.setSpeed(axis, stepsPerSecond);
  }

  async restoreSpeed(axis: number): Promise<void> {
    const speed = this.#speedBeforeJog.get(axis);
    if (speed !== undefined) await this.setSpeed(axis, speed);
  }

  /** Waits for a motion to end, and returns why it failed if it did. `atRest` says that it needs no stop. */
  async judge(
    motion: Motion,
    timed: boolean,
    signal: AbortSignal,
  ): Promise<{ readonly error: MoveError; readonly atRest: boolean } | undefined> {
    const { driver } = this;
    const { axis, goal } = motion;
    const options = {
      axis,
      timed,
      stillMs: STILL_MS,
      from: goal.kind === 'endless' ? undefined : motion.from,
      target: goal.kind === 'position' ? goal.target : undefined,
      maxTravel: goal.kind === 'home' ? goal.homing.maxTravel : undefined,
    };
    try {
      const { position, cause } = await watch(driver, options, signal);
      // A restarted board may be finding its own way home, which a stop would spoil.
      if (cause) return { error: this.failure(motion, cause, position), atRest: cause === RESTARTED };
      const verdict = await driver.line.race(this.#verdict(motion, position, signal), signal);
      return verdict && { error: this.failure(motion, verdict, position), atRest: true };
    } catch (cause) {
      if (!(cause instanceof NoReplyError)) throw cause;
      return { error: this.failure({ ...motion, context: { ...motion.context, cause } }, SILENT), atRest: false };
    }
  }

  failure({ axis, goal, context }: Partial<Motion> & { axis: number }, cause: Cause, position?: number): MoveError {
    const { label, address } = this.driver.peer;
    const target = goal?.kind === 'position' ? goal.target : undefined;
    const aim = goal?.kind === 'home' ? 'reach home' : target === undefined ? 'finish its move' : `reach ${target}`;
    const where = position === undefined ? '' : ` and is at ${position}`;
    return new MoveError(`${label} axis ${axis} did not ${aim}${where}: ${cause.text}`, {
      ...context,
      address,
      axis,
      reason: cause.reason,
      positionSteps: position,
      targetSteps: target,
    });
  }

  /** Stops one axis, or with none all. Resolves once they are at rest. */
  stop(axis?: number): Promise<void> {
    const axes = axis === undefined || this.driver.stopsAllAxes ? this.axes : [axis];
    // A move that is still in the queue would otherwise start after the stop that overtook it.
    for (const each of axes) this.#cancel(each, STOPPED);
    if (axis === undefined || this.driver.stopsAllAxes) {
      const { label, address } = this.driver.peer;
      const context = { address, reason: STOPPED.reason };
      for (const program of this.programs) program.abort(new MoveError(`${label}: the program was stopped`, context));
    }
    const stopped = this.#bringToRest(axis, axes);
    this.stopping = Promise.allSettled([this.stopping, stopped]).then(() => undefined);
    return stopped;
  }

  async #verdict(motion: Motion, position: number, signal: AbortSignal): Promise<Cause | undefined> {
    const { driver } = this;
    const { axis, goal } = motion;
    if ((await driver.restarts(axis)) !== motion.restarts) return RESTARTED;
    if (goal.kind === 'endless') return undefined;
    if (goal.kind === 'home') return goal.homing.finish(await driver.position(axis), signal);
    if (Math.abs(position - goal.target) <= driver.tolerance.steps + (goal.slack ?? 0)) {
      this.#arrivedAt.set(axis, goal.target);
      await driver.arrived?.(axis);
      return undefined;
    }
    try {
      return (await driver.explain(axis, goal.target > motion.from ? 1 : -1)) ?? UNKNOWN;
    } catch (error) {
      // Older firmware lacks some of the queries that find the cause, and the news is still that the move failed.
      if (error instanceof CommandError || error instanceof ReplyError) return UNKNOWN;
      throw error;
    }
  }

  async #bringToRest(axis: number | undefined, axes: readonly number[]): Promise<void> {
    const { driver } = this;
    const { line, peer } = driver;
    let silences = 0;
    while (!(await driver.stop(axis)) && ++silences < line.attempts);
    const resting = new AbortController();
    const repeat = async (): Promise<never> => {
      for (let waitedMs = 0; waitedMs < DEFAULT_TIMEOUT_MS; waitedMs += STOP_AGAIN_MS) {
        await line.sleep(STOP_AGAIN_MS, resting.signal);
        await driver.stop(axis);
      }
      throw new TimeoutError(`${peer.label} is still moving ${DEFAULT_TIMEOUT_MS} ms after a stop`, {
        address: peer.address,
      });
    };
    const rest = async (): Promise<void> => {
      for (const each of axis === undefined ? axes : [axis]) {
        await watch(driver, { axis: each, stillMs: STOPPED_STILL_MS, timed: true }, resting.signal);
      }
    };
    await Promise.race([rest(), repeat()]).finally(() => resting.abort());
    for (const each of axes) await this.restoreSpeed(each);
  }

  #cancel(axis: number, cause: Cause): void {
    this.#owners.get(axis)?.abort(this.failure({ axis }, cause));
    this.#owners.delete(axis);
    this.unwatched.delete(axis);
  }
}
