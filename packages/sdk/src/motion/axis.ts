import { traceMethods } from '../call-site.js';
import { ArgumentError, requireBoolean, requirePositive } from '../errors.js';
import { confirmedValue } from '../wire/readings.js';
import type { Controller } from './controller.js';
import type { MoveOptions, WaitOptions } from './deadline.js';
import type { Homing } from './driver.js';
import { type AxisRef, awaitRest, type Plan, perform } from './perform.js';
import { Range } from './range.js';
import { Scale } from './scale.js';
import { hasMoved } from './watch.js';

export interface AxisOptions {
  /** Steps in one unit of yours, such as a millimetre or a degree. Default: 1. */
  readonly stepsPerUnit?: number | undefined;
  /** What messages call that unit, such as `mm`. */
  readonly unit?: string | undefined;
  /** The lowest target, in that unit. A move of this axis object to a lower one is refused, and a jog ends there. */
  readonly min?: number | undefined;
  /** The highest target, likewise. */
  readonly max?: number | undefined;
}

export interface HomeOptions extends WaitOptions {
  /** How far to search for the sensor. The default depends on the model. */
  readonly maxTravel?: number | undefined;
}

/** How long apart two positions are compared, where a board does not say which of its axes is moving. */
const COMPARE_MS = 100;
/** How long `isMoving` waits for a move that has been asked for to reach the board. */
const START_MS = 10_000;

type RangedRef = AxisRef & { readonly range: Range };

const REFS = new WeakMap<Axis, RangedRef>();

export function refOf(axis: Axis): RangedRef {
  const ref = REFS.get(axis);
  if (!ref) throw new ArgumentError('Expected an axis, as device.axis(n) gives');
  return ref;
}

/** One motor. Positions are in its units, speeds in units a second, and accelerations in units a second squared. */
export class Axis {
  static {
    traceMethods(Axis);
  }

  /** From 1. */
  readonly number: number;
  readonly stepsPerUnit: number;
  readonly unit: string | undefined;
  readonly min: number | undefined;
  readonly max: number | undefined;
  readonly #ref: RangedRef;
  /** The last target in steps, before it was rounded. */
  #exactTarget = Number.NaN;

  constructor(controller: Controller, axis: number, { stepsPerUnit = 1, unit, min, max }: AxisOptions = {}) {
    this.number = controller.checkAxis(axis);
    this.stepsPerUnit = requirePositive('stepsPerUnit', stepsPerUnit);
    if (unit !== undefined && (typeof unit !== 'string' || !/^\P{Cc}+$/u.test(unit))) {
      throw new ArgumentError(`unit is a word such as "mm", not ${JSON.stringify(unit)}`);
    }
    this.unit = unit;
    this.min = min;
    this.max = max;
    const scale = new Scale(stepsPerUnit, unit);
    this.#ref = { controller, axis, scale, range: new Range(controller.driver, axis, scale, min, max) };
    REFS.set(this, this.#ref);
  }

  /** The nearest whole number of steps. */
  toSteps(units: number): number {
    return Math.round(this.#ref.range.exactSteps(units)) + 0;
  }

  /** Finds the home sensor and makes it position 0. `min` and `max` do not hold it back. */
  async home({ maxTravel, signal, timeoutMs }: HomeOptions = {}): Promise<void> {
    const ref = this.#ref;
    const steps = maxTravel === undefined ? undefined : ref.range.checkTravel(maxTravel);
    let homing: Homing | undefined;
    await perform(
      {
        refs: [ref],
        kind: 'home',
        async plan() {
          homing = await ref.controller.driver.homing(ref.axis, steps);
          return { goals: [{ kind: 'home', homing }], start: homing.start };
        },
        cleanUp: async () => homing?.restore?.(),
      },
      { signal, timeoutMs },
    );
  }

  /** True from a `home()` on this connection until the board is seen to have restarted. It asks the board. */
  isHomed(): Promise<boolean> {
    return this.#ref.controller.isHomed(this.number);
  }

  /** Resolves when the axis has arrived, and rejects with the reason when it has not. */
  async moveTo(position: number, options: MoveOptions = {}): Promise<void> {
    const { exact } = this.#ref.range.goalAt(position);
    await this.#move(() => exact, options);
  }

  /** The distance is sent as a position, so that the command can be repeated without the move being doubled. */
  async moveBy(distance: number, options: MoveOptions = {}): Promise<void> {
    const steps = this.#ref.range.exactSteps(distance);
    // Counting from the unrounded target keeps fractions of a step from adding up.
    const exact = (origin: number): number => (Math.round(this.#exactTarget) === origin ? this.#exactTarget : origin);
    await this.#move((origin) => exact(origin) + steps, options);
  }

  /** Starts to run at a signed speed, until a stop, a limit, `min`, `max` or another move. The speed of other moves is kept. */
  async jog(velocity: number): Promise<void> {
    if (velocity === 0) return this.stop();
    const { controller, axis, range } = this.#ref;
    const { driver } = controller;
    const speed = range.checkSpeed(Math.abs(velocity));
    const direction = velocity > 0 ? 1 : -1;
    await perform(
      {
        refs: [this.#ref],
        kind: 'jog',
        async plan([origin = 0]) {
          const end = await range.endOfJog(origin, direction);
          await controller.settings.borrow(axis, [[driver.speedSetting.name, speed]]);
          const start = end === undefined ? driver.jog(axis, direction) : driver.move(new Map([[axis, end]]));
          return { goals: [{ kind: 'endless' }], start };
        },
      },
      { wait: false },
    );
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
      const waiting = new AbortController();
      await Promise.race([call.started, driver.line.sleep(START_MS, waiting.signal)]).finally(() => waiting.abort());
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

  /** Rejects if a move or program that was started with `wait: false` has failed. Its signal and timeout stop nothing. */
  waitUntilIdle(options: WaitOptions = {}): Promise<void> {
    return awaitRest(this.#ref, options);
  }

  /** Has the limit switches stop this axis, or with false not. The axis's other modes are kept. */
  async enableLimits(on = true): Promise<void> {
    const { driver } = this.#ref.controller;
    requireBoolean('The argument of enableLimits', on);
    if (driver.enableLimits) return driver.enableLimits(this.number, on);
    const { label, address } = driver.peer;
    if (!on) throw new ArgumentError(`The limit switches of ${label} are always on`, { address });
  }

  async speed(): Promise<number> {
    const { settings, driver } = this.#ref.controller;
    return (await settings.get(driver.speedSetting.name, this.number)) / this.stepsPerUnit;
  }

  async setSpeed(speed: number): Promise<void> {
    const { settings, driver } = this.#ref.controller;
    await settings.set(driver.speedSetting.name, this.#ref.range.checkSpeed(speed), this.number);
  }

  async acceleration(): Promise<number> {
    const { settings, driver } = this.#ref.controller;
    const factor = Math.max(1, await settings.get(driver.accelerationSetting.name, this.number));
    return (factor * (await driver.accelerationPerUnit(this.number))) / this.stepsPerUnit;
  }

  /** The board takes the nearest that it has, which `acceleration()` then gives. */
  async setAcceleration(acceleration: number): Promise<void> {
    const { settings, driver } = this.#ref.controller;
    await settings.set(
      driver.accelerationSetting.name,
      await this.#ref.range.checkAcceleration(acceleration),
      this.number,
    );
  }

  #move(aim: (origin: number) => number, options: MoveOptions): Promise<void> {
    const { controller, axis, range } = this.#ref;
    const plan = ([origin = 0]: readonly number[]): Plan => {
      const goal = range.goalAtSteps(aim(origin));
      this.#exactTarget = goal.exact;
      return { goals: [goal], start: controller.driver.move(new Map([[axis, goal.target]])) };
    };
    return perform({ refs: [this.#ref], kind: 'move', plan }, options);
  }
}
