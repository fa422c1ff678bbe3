import {
  CommandError,
  ConnectionError,
  MoveError,
  NoReplyError,
  requireWhole,
  TimeoutError,
  VbusError,
} from '../errors.js';
import { BorrowedSettings } from './borrowed-settings.js';
import { type Cause, type Driver, REPLACED, RESTARTED, STOPPED } from './driver.js';
import { awaitOutcome, describeCause, type Failure, type Motion } from './outcome.js';
import { RestartGuard } from './restart-guard.js';
import { DEFAULT_TIMEOUT_MS, watch } from './watch.js';

const STOPPED_STILL_MS = 200;
/** A stop that was damaged on the way may still be acknowledged, so it is repeated until the axis rests. */
const STOP_AGAIN_MS = 1000;

/** What `waitUntilIdle` is to report of a call that did not wait: a motion yet to be checked, or how one failed. */
export interface Unreported {
  motion?: Motion;
  error?: unknown;
}

/** A program that a call has asked for. */
export interface ProgramInUse {
  /** The axes that other calls have stopped or moved meanwhile. */
  readonly taken: Map<number, Cause>;
  /** A program outlasts the stop of one axis and sets it going again, so it must then be stopped too. */
  mayMove(axis: number): boolean;
  /** Asks the board. */
  isRunning(): Promise<boolean>;
  /** Puts back what was changed for its sake, if it has ended. */
  cleanUp(): Promise<void>;
}

/** The motions of one board: which call owns each axis, which axes have a known zero, and how to stop them. */
export class Controller {
  readonly settings: BorrowedSettings;
  readonly unreported = new Map<number, Unreported>();
  /** Gives the outcome of a program that was started without waiting, if it has ended or is bound to move this axis. */
  unreportedProgram: ((axis: number, timed: boolean, signal: AbortSignal) => Promise<void>) | undefined;
  /** The latest call under way on each axis. Its promises resolve even if it fails. */
  readonly calls = new Map<number, { readonly started: Promise<unknown>; readonly ended: Promise<unknown> }>();
  /** The calls that are starting or watching programs. */
  readonly programs = new Map<AbortController, ProgramInUse>();
  /** The last program that was left to run with no call watching it. */
  unwatchedProgram: ProgramInUse | undefined;
  /** Settles when the stops under way have. No motion starts before that. */
  stopping: Promise<unknown> = Promise.resolve();
  readonly #owners = new Map<number, { readonly owner: AbortController; fail(cause: Cause): MoveError }>();
  readonly #arrivedAt = new Map<number, number>();
  /** The axes whose zero was set on this connection, and how many restarts the board had had by then. */
  readonly #zeros = new Map<number, { readonly restarts: number; readonly isHome: boolean }>();

  constructor(readonly driver: Driver) {
    this.settings = new BorrowedSettings(driver);
  }

  get axes(): number[] {
    return Array.from({ length: this.driver.axisCount }, (_, index) => index + 1);
  }

  checkAxis(axis: number): number {
    const { peer, axisCount } = this.driver;
    return requireWhole(`An axis of ${peer.label}`, axis, 1, axisCount, { address: peer.address });
  }

  /** Whether a motion of the SDK's may be under way. */
  isInUse(axis: number): boolean {
    return this.#owners.has(axis) || this.unreported.get(axis)?.motion !== undefined;
  }

  /** Gives an axis to a call, and says whether that took it from a motion under way. */
  claim(axis: number, owner: AbortController, fail: (cause: Cause) => MoveError): boolean {
    const replaces = this.isInUse(axis);
    this.#cancel(axis, REPLACED);
    this.unreported.delete(axis);
    this.unreportedProgram = undefined;
    this.#owners.set(axis, { owner, fail });
    return replaces;
  }

  /** Says whether the call still had the axis. */
  release(axis: number, owner: AbortController): boolean {
    return this.#owners.get(axis)?.owner === owner && this.#owners.delete(axis);
  }

  /** Before a program moves the axes, after which their positions say nothing of earlier moves. */
  async forgetEndedMotions(): Promise<void> {
    for (const [axis, { motion }] of this.unreported) {
      if (motion && !(await this.driver.sample(axis)).moving) this.unreported.delete(axis);
    }
  }

  /** What a relative move counts from. A servo rests a little off its target, which must not add up. */
  async origin(axis: number): Promise<number> {
    const position = await this.driver.position(axis);
    const target = this.#arrivedAt.get(axis) ?? position;
    return Math.abs(position - target) <= this.driver.tolerance.steps ? target : position;
  }

  async awaitOutcome(motion: Motion, timed: boolean, signal: AbortSignal): Promise<Failure | undefined> {
    const { axis, goal, guard } = motion;
    const failure = await awaitOutcome(this.driver, motion, timed, signal);
    if (!failure && goal.kind === 'position') this.#arrivedAt.set(axis, goal.target);
    if (!failure && goal.kind === 'home') this.#zeros.set(axis, { restarts: guard.restarts, isHome: true });
    return failure;
  }

  async isHomed(axis: number): Promise<boolean> {
    if (!this.#zeros.get(axis)?.isHome) return false;
    const restarts = await this.driver.restarts(axis);
    const zero = this.#zeros.get(axis);
    return zero?.restarts === restarts && zero.isHome;
  }

  /** Whether a restart has undone a home or a `setPosition`. It says so once, as the caller then tells the user. */
  hasLostZero(axis: number, restarts: number): boolean {
    const zero = this.#zeros.get(axis);
    return zero !== undefined && zero.restarts !== restarts && this.#zeros.delete(axis);
  }

  forgetZero(axis: number): void {
    this.#zeros.delete(axis);
  }

  /** Sets the counter, whose setting has this name. */
  async setPosition(name: string, steps: number, axis: number): Promise<void> {
    const guard = await RestartGuard.begin(this.driver, axis);
    await this.driver.set(name, steps, axis);
    await this.#requireNoRestart(guard, 'set the position');
    const zero = this.#zeros.get(axis);
    this.#zeros.set(axis, { restarts: guard.restarts, isHome: zero?.restarts === guard.restarts && zero.isHome });
    this.unreportedProgram = undefined;
  }

  /** For a command that stores what the board holds, which a restart would have undone. */
  async save(send: () => Promise<unknown>): Promise<void> {
    const guard = await RestartGuard.begin(this.driver, 1);
    await send();
    await this.#requireNoRestart(guard, 'save its settings');
  }

  /** The user's stop of one axis, or with none of all. Resolves once they are at rest. */
  async stop(axis?: number, cause = STOPPED): Promise<void> {
    if (axis !== undefined && [...this.programs.values()].some((program) => program.mayMove(axis))) {
      return this.stop(undefined, cause);
    }
    for (const each of axis === undefined ? this.axes : [axis]) this.unreported.delete(each);
    if (axis === undefined || this.driver.stopsAllAxes) this.unreportedProgram = undefined;
    const program = this.unwatchedProgram;
    const stopProgram = async (): Promise<void> => {
      if (axis === undefined || this.driver.stopsAllAxes || !program?.mayMove(axis)) return;
      if (await program.isRunning()) await this.stop(undefined, cause);
    };
    await Promise.all([this.#stop(axis, cause), stopProgram()]);
    // The axes are at rest, which is all that was asked. If this fails, the next string tries again.
    await program?.cleanUp().catch(() => undefined);
  }

  /** The stop after a call has failed. That error is the one to report, so a stop that fails too is passed over. */
  async stopAfter(error: unknown, axis: number | undefined): Promise<void> {
    const { driver } = this;
    if (error instanceof ConnectionError) return;
    const isOwn = error instanceof VbusError && error.address === driver.peer.address;
    const reason = isOwn && error instanceof MoveError ? error.reason : undefined;
    const isSilent = isOwn && (error instanceof NoReplyError || reason === 'no-reply');
    const hasRestarted = reason === 'power-loss' && driver.programEnded !== undefined;
    // A board that cannot be heard may still hear, so it is sent one stop. One that has restarted may be running a program.
    const stopped = isSilent
      ? driver.stop(axis)
      : hasRestarted
        ? this.#stop(undefined, RESTARTED)
        : this.#stop(axis, reason === 'power-loss' ? RESTARTED : STOPPED);
    await Promise.allSettled([stopped]);
  }

  #stop(axis: number | undefined, cause: Cause): Promise<void> {
    const isWholeBoard = axis === undefined || this.driver.stopsAllAxes;
    const axes = isWholeBoard ? this.axes : [axis];
    // A move that is still in the queue would otherwise start after the stop that overtook it.
    for (const each of axes) this.#cancel(each, cause);
    const { label, address } = this.driver.peer;
    for (const program of isWholeBoard ? this.programs.keys() : []) {
      const message = `${label} did not finish its program: ${describeCause(cause)}`;
      program.abort(new MoveError(message, { address, reason: cause.reason }));
    }
    const stopped = this.#stopAndRestore(axis, axes);
    this.stopping = Promise.allSettled([this.stopping, stopped]).then(() => undefined);
    return stopped;
  }

  async #stopAndRestore(axis: number | undefined, axes: readonly number[]): Promise<void> {
    const { restartHints } = this.driver;
    await this.#bringToRest(axis, axes);
    for (const each of axes) await this.settings.restore(each);
    // A board that has restarted meanwhile may have set off by itself.
    if (this.driver.restartHints !== restartHints) await this.#bringToRest(axis, axes);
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
        // Stops go ahead of all else, so a board that has fallen silent is not sent them without end.
        if (silences < line.attempts) silences = (await driver.stop(axis)) ? 0 : silences + 1;
      }
      const { label, address } = peer;
      throw new TimeoutError(`${label} is still moving ${DEFAULT_TIMEOUT_MS} ms after a stop`, { address });
    };
    const rest = async (): Promise<void> => {
      if (axis === undefined) await driver.programEnded?.(resting.signal);
      for (const each of axis === undefined ? axes : [axis]) {
        await watch(driver, { axis: each, stillMs: STOPPED_STILL_MS, timed: true }, resting.signal);
      }
    };
    await Promise.race([rest(), repeat()]).finally(() => resting.abort());
  }

  #cancel(axis: number, cause: Cause): void {
    const owned = this.#owners.get(axis);
    owned?.owner.abort(owned.fail(cause));
    this.#owners.delete(axis);
    const motion = this.unreported.get(axis)?.motion;
    if (motion) motion.interruption = cause;
    for (const { taken } of this.programs.values()) taken.set(axis, cause);
  }

  async #requireNoRestart(guard: RestartGuard, what: string): Promise<void> {
    if (!(await guard.showsRestart())) return;
    const { label, address } = this.driver.peer;
    const message = `${label} did not ${what}: the board lost power or was reset meanwhile`;
    throw new CommandError(message, { address, reason: 'power-loss' });
  }
}
