import { ArgumentError, requirePositive, requireWhole } from '../errors.js';
import { confirmedValue } from '../wire/readings.js';
import type { MoveOptions, WaitOptions } from './deadline.js';
import { HIGHEST_POSITION } from './driver.js';
import { type AxisRef, awaitRest, perform } from './perform.js';
import { hasMoved } from './watch.js';

export interface AxisOptions {
  /** Steps in one unit of yours, such as a millimetre or a degree. Default: 1. */
  readonly stepsPerUnit?: number | undefined;
}

export interface HomeOptions extends WaitOptions {
  /** How far to search for the sensor. The default depends on the model. */
  readonly maxTravel?: number | undefined;
}

/** How long apart two positions are compared, where a board does not say which of its axes is moving. */
const COMPARE_MS = 100;
/** How long `isMoving` waits for a move that has been asked for to reach the board. */
const START_MS = 10_000;

const REFS = new WeakMap<Axis, AxisRef>();

export function refOf(axis: Axis): AxisRef {
  const ref = REFS.get(axis);
  if (!ref) throw new ArgumentError('Expected an axis, as device.axis(n) gives');
  return ref;
}

/** One motor. Positions are in its units, speeds in units a second, and accelerations in units a second squared. */
export class Axis {
  /** From 1. */
  readonly number: number;
  readonly stepsPerUnit: number;
  readonly #ref: AxisRef;
  /** The last target in steps, before it was rounded. */
  #exactTarget = Number.NaN;

  constructor(ref: AxisRef, { stepsPerUnit = 1 }: AxisOptions = {}) {
    this.number = ref.controller.checkAxis(ref.axis);
    this.stepsPerUnit = requirePositive('stepsPerUnit', stepsPerUnit);
    this.#ref = ref;
    REFS.set(this, ref);
  }

  /** The nearest whole number of steps. */
  toSteps(units: number): number {
    return Math.round(this.#exactSteps(units)) + 0;
  }

  /** Finds the home sensor and makes it position 0. */
  async home({ maxTravel, signal, timeoutMs }: HomeOptions = {}): Promise<void> {
    const steps = maxTravel === undefined ? undefined : this.toSteps(maxTravel);
    if (steps !== undefined) requireWhole('maxTravel in steps', steps, 1, HIGHEST_POSITION);
    await perform([this.#ref], { signal, timeoutMs }, async () => {
      const homing = await this.#ref.controller.driver.homing(this.number, steps);
      return { goals: [{ kind: 'home', homing }], start: homing.start };
    });
  }

  /** Resolves when the axis has arrived, and rejects with the reason when it has not. */
  async moveTo(position: number, options: MoveOptions = {}): Promise<void> {
    this.#ref.controller.checkTarget(this.toSteps(position));
    await this.#move(() => this.#exactSteps(position), options);
  }

  /** The distance is sent as a position, so that the command can be repeated without the move being doubled. */
  async moveBy(distance: number, options: MoveOptions = {}): Promise<void> {
    const steps = this.#exactSteps(distance);
    // Counting from the unrounded target keeps fractions of a step from adding up.
    const exact = (origin: number): number => (Math.round(this.#exactTarget) === origin ? this.#exactTarget : origin);
    await this.#move((origin) => exact(origin) + steps, options);
  }

  /** Starts to run at a signed speed, until a stop, a limit or another move. The speed of other moves is kept. */
  async jog(velocity: number): Promise<void> {
    const { controller } = this.#ref;
    const stepsPerSecond = this.toSteps(velocity);
    if (velocity === 0) return this.stop();
    await perform([this.#ref], { wait: false }, async () => {
      await controller.borrowSpeed(this.number, Math.abs(stepsPerSecond));
      return { goals: [{ kind: 'endless' }], start: controller.driver.jog(this.number, velocity > 0 ? 1 : -1) };
    });
  }

  /** Goes ahead of every waiting command, and resolves when the axis is at rest. A move under way rejects. */
  stop(): Promise<void> {
    return this.#ref.controller.stop(this.number);
  }

  async position(): Promise<number> {
    return (await this.#ref.controller.driver.position(this.number)) / this.stepsPerUnit;
  }

  async isMoving(): Promise<boolean> {
    const { driver, calls } = this.#ref.controller;
    const call = calls.get(this.number);
    if (call) {
      const startWait = new AbortController();
      await Promise.race([call.started, driver.line.sleep(START_MS, startWait.signal)]).finally(() =>
        startWait.abort(),
      );
    }
    const look = async (): Promise<number> => {
      const before = await driver.sample(this.number);
      if (before.moving !== undefined) return Number(before.moving);
      await driver.line.sleep(COMPARE_MS);
      const after = await driver.sample(this.number);
      return Number(after.moving ?? hasMoved(before, after));
    };
    return (await confirmedValue(driver.line, look)) === 1;
  }

  /** Rejects if a move that was started with `wait: false` has not arrived. Its signal and timeout stop nothing. */
  waitUntilIdle(options: WaitOptions = {}): Promise<void> {
    return awaitRest(this.#ref, options);
  }

  async speed(): Promise<number> {
    return (await this.#ref.controller.speed(this.number)) / this.stepsPerUnit;
  }

  async setSpeed(speed: number): Promise<void> {
    await this.#ref.controller.setSpeed(this.number, this.toSteps(requirePositive('A speed', speed)));
  }

  async acceleration(): Promise<number> {
    return (await this.#ref.controller.driver.acceleration(this.number)) / this.stepsPerUnit;
  }

  /** The board takes the nearest that it has, which `acceleration()` then gives. */
  async setAcceleration(acceleration: number): Promise<void> {
    const stepsPerSecondSquared = requirePositive('An acceleration', acceleration) * this.stepsPerUnit;
    await this.#ref.controller.driver.setAcceleration(this.number, stepsPerSecondSquared);
  }

  #exactSteps(units: number): number {
    if (!Number.isFinite(units)) throw new ArgumentError(`Expected a finite number, not ${units}`);
    return units * this.stepsPerUnit;
  }

  #move(aim: (origin: number) => number, options: MoveOptions): Promise<void> {
    return perform([this.#ref], options, ([origin = 0]) => {
      const exact = aim(origin);
      const target = this.#ref.controller.checkTarget(Math.round(exact) + 0);
      this.#exactTarget = exact;
      const start = this.#ref.controller.driver.move(new Map([[this.number, target]]));
      return { goals: [{ kind: 'position', target }], start };
    });
  }
}
