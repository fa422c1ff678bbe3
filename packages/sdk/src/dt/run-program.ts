// The course of a program: start it once, watch it to its end, and stop the board if anything goes wrong.
import { decodeStatus, ERROR } from '@vbus/proto-allmotion';
import { CommandError, type ErrorContext, MoveError, NoReplyError, TimeoutError } from '../errors.js';
import type { Controller, ProgramInUse } from '../motion/controller.js';
import { type MoveOptions, needsWatching, untilDue, withDeadline } from '../motion/deadline.js';
import { type Cause, RESTARTED, SILENT, ZERO_LOST } from '../motion/driver.js';
import { describeCause } from '../motion/outcome.js';
import { RestartGuard } from '../motion/restart-guard.js';
import { STILL_MS, watch } from '../motion/watch.js';
import type { DtDriver } from './driver.js';
import { EndCheck } from './end-check.js';
import { commandsOf, mayMoveAxis } from './slots.js';

export function damageCause(held: string): Cause {
  return { reason: 'unknown', text: `the command was damaged on the wire, and the board ran "${held}"` };
}

export function runProgram(
  driver: DtDriver,
  controller: Controller,
  text: string,
  options: MoveOptions,
): Promise<void> {
  return untilDue(options, (started) =>
    withDeadline(driver, `the program "${text}"`, options, (owner) =>
      new ProgramRun(driver, controller, text, owner).run(options, started),
    ),
  );
}

class ProgramRun implements ProgramInUse {
  readonly taken = new Map<number, Cause>();
  /** Where the axes were before a program whose text is not known. */
  #origins: readonly (number | undefined)[] = [];
  #context: ErrorContext;
  #endCheck: EndCheck | undefined;
  #badOperands = 0;
  #wasInterrupted = false;
  /** Whether the call has failed before it could set anything going. */
  #wasRefused = false;

  constructor(
    private readonly driver: DtDriver,
    private readonly controller: Controller,
    private readonly text: string,
    private readonly owner: AbortController,
  ) {
    this.#context = { address: driver.peer.address, command: `${text}R` };
  }

  mayMove(axis: number): boolean {
    const { peer, strings } = this.driver;
    return mayMoveAxis(peer.dialect, strings.slots.reachOf(this.text), this.#endCheck?.firstAxis, axis);
  }

  async isRunning(): Promise<boolean> {
    return this.driver.strings.lastGiven === this.text && !(await this.driver.isReady());
  }

  cleanUp(): Promise<void> {
    return this.driver.clearMarker();
  }

  async run(options: MoveOptions, started: () => void): Promise<void> {
    const { driver, controller, owner } = this;
    const { signal } = owner;
    controller.programs.set(owner, this);
    try {
      const guard = await this.#orStop(driver.line.race(this.#start(signal), signal));
      controller.unwatchedProgram = needsWatching(options) ? undefined : this;
      if (!needsWatching(options)) {
        this.#reportLater(guard, (timed, waitSignal) =>
          this.#orStop(this.#finish(guard, timed, waitSignal), waitSignal),
        );
        return;
      }
      // A program that nobody waits for may well be meant to run for ever.
      const ended = this.#orStop(
        this.#finish(guard, options.wait === false || options.timeoutMs !== undefined, signal),
      );
      if (options.wait === false) this.#reportLater(guard, (_timed, waitSignal) => driver.line.race(ended, waitSignal));
      started();
      await ended;
    } finally {
      controller.programs.delete(owner);
    }
  }

  /** Has `waitUntilIdle` give the outcome once, when the program has ended. It waits for one that is bound to move its axis. */
  #reportLater(guard: RestartGuard, outcome: (timed: boolean, signal: AbortSignal) => Promise<void>): void {
    const { driver, controller } = this;
    const report = async (axis: number, timed: boolean, signal: AbortSignal): Promise<void> => {
      const isAwaited = this.#endCheck?.moves(axis) === true;
      if (isAwaited && (await driver.untilReady(signal, timed, guard)) === undefined) throw this.#stillRunning();
      const isRunning = !isAwaited && !(await driver.isReady()) && !(await guard.hasRestarted());
      if (isRunning || controller.unreportedProgram !== report) return;
      controller.unreportedProgram = undefined;
      await outcome(timed, signal);
    };
    controller.unreportedProgram = report;
  }

  async #start(signal: AbortSignal): Promise<RestartGuard> {
    const { driver, controller, text } = this;
    const { strings, channel } = driver;
    await controller.stopping;
    const guard = await RestartGuard.begin(driver, 1);
    if (await guard.showsRestart()) throw this.#error(RESTARTED);
    const reach = strings.slots.reachOf(text);
    const first = reach.texts
      .flatMap((each) => commandsOf(driver.peer.dialect, each))
      .find(({ name }) => /^([ABCDEPZz]|aaC)$/.test(name));
    const mayMove = first !== undefined || !reach.isComplete;
    const lost = controller.axes.filter((axis) => mayMove && controller.hasLostZero(axis, guard.restarts));
    // A program that begins by homing or setting a counter is the very remedy.
    this.#wasRefused = lost.length > 0 && first?.name.toLowerCase() !== 'z';
    if (this.#wasRefused) throw this.#error(ZERO_LOST);

    await driver.ready();
    for (const axis of controller.axes) await controller.settings.restore(axis);
    const isIdle = await driver.isReady();
    if (isIdle) {
      await controller.forgetEndedMotions();
      this.#wasInterrupted = driver.interruptionIn(channel.lastStatus) !== undefined;
      this.#endCheck = await EndCheck.before(driver, text);
      if (!reach.isComplete) this.#origins = await driver.restingPositions();
      await driver.setMarker(reach, driver.peer.framing === 'oem');
    }
    if (await guard.showsRestart()) throw this.#error(RESTARTED);
    const answer = await strings.once(`${text}R`, signal, isIdle).catch(async (error) => {
      this.#wasRefused = error instanceof CommandError && error.code !== ERROR.badOperand;
      throw error instanceof NoReplyError && (await guard.showsRestart().catch(() => false))
        ? this.#error(RESTARTED)
        : error;
    });
    this.#context = answer?.context ?? this.#context;
    this.#badOperands = channel.badOperands;
    driver.expectMotion([]);
    if (!answer || (await guard.showsRestart())) throw this.#error(RESTARTED);
    if (answer.damagedTo !== undefined) throw this.#error(damageCause(answer.damagedTo));
    return guard;
  }

  async #finish(guard: RestartGuard, timed: boolean, signal: AbortSignal): Promise<void> {
    const { driver } = this;
    try {
      const failure = await driver.line.race(this.#failure(guard, timed, signal), signal);
      if (!failure) await driver.clearMarker();
      // This comes last, so that it covers every reply on which the outcome rests.
      if (await guard.hasRestarted()) throw this.#error(RESTARTED);
      if (failure) throw failure;
    } catch (cause) {
      throw cause instanceof NoReplyError ? this.#error(SILENT, cause) : cause;
    }
  }

  async #failure(guard: RestartGuard, timed: boolean, signal: AbortSignal): Promise<Error | undefined> {
    const { driver } = this;
    const { channel } = driver;
    const context = this.#context;
    let status = await driver.untilReady(signal, timed, guard);
    if (status === undefined) return this.#stillRunning();
    if (await guard.showsRestart()) return undefined;
    if (channel.badOperands !== this.#badOperands) return channel.error(ERROR.badOperand, context);
    if (driver.axesOutlastingString.length > 0 && decodeStatus(status).error === ERROR.none) {
      const resting = await driver.restingPositions();
      for (const axis of driver.axesOutlastingString.filter((each) => resting[each - 1] === undefined)) {
        if ((await watch(driver, { axis, stillMs: STILL_MS, timed, guard }, signal)).cause) return undefined;
      }
      status = await channel.statusByte();
    }
    const interruption = driver.interruptionIn(status);
    if (interruption && !(this.#wasInterrupted && this.#endCheck?.hasMoves === false)) return this.#error(interruption);
    const { error } = decodeStatus(status);
    if (error !== ERROR.none) return channel.error(error, context);
    const endCheck =
      this.#endCheck ??
      (driver.strings.slots.reachOf(this.text).jumps ? await EndCheck.after(driver, this.#origins) : undefined);
    return endCheck?.failure({ timed, guard }, this.taken, signal);
  }

  /** `waitSignal` is that of a mere wait, whose end stops nothing. */
  async #orStop<Result>(work: Promise<Result>, waitSignal?: AbortSignal): Promise<Result> {
    const { driver, controller, owner } = this;
    try {
      return await work;
    } catch (error) {
      if (waitSignal?.aborted) throw error;
      const wasStopped = owner.signal.reason instanceof MoveError;
      controller.programs.delete(owner);
      owner.abort(error);
      if (!this.#wasRefused && !wasStopped) await controller.stopAfter(error, undefined);
      await controller.stopping;
      const reason = error instanceof MoveError ? error.reason : undefined;
      if (reason !== 'no-reply' && !(error instanceof NoReplyError)) await driver.clearMarker().catch(() => undefined);
      if (reason === 'power-loss')
        for (const axis of controller.axes) controller.hasLostZero(axis, driver.restartsSeen);
      throw error;
    }
  }

  #stillRunning(): TimeoutError {
    const message = `${this.driver.peer.label} is still running "${this.#context.command}"`;
    return new TimeoutError(`${message}; pass timeoutMs to wait longer`, this.#context);
  }

  #error(cause: Cause, source?: unknown): MoveError {
    const message = `${this.driver.peer.label} did not finish the program "${this.text}": ${describeCause(cause)}`;
    return new MoveError(message, { ...this.#context, reason: cause.reason, cause: source });
  }
}
