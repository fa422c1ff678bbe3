import { decodeStatus, ERROR } from '@vbus/proto-allmotion';
import { CommandError } from '../errors.js';
import {
  type Cause,
  type Direction,
  type Homing,
  limitCause,
  noHomeCause,
  type Sample,
  type Start,
  type Targets,
} from '../motion/driver.js';
import { Mutex } from '../wire/mutex.js';
import { withBits } from '../wire/readings.js';
import { DtDriver, OVERLOAD } from './driver.js';

export const FOUR_AXES = 4;
export const LIMITS_ON = 2;
const INTERPOLATED = 65_536;
const ON_THE_FLY = /^[APD][-\d,]*$/;

/** One command with an operand for each of four axes. A busy board takes this form, and does not take `aM`. */
function axisList(name: string, operands: Targets): string {
  return name + Array.from({ length: FOUR_AXES }, (_, index) => operands.get(index + 1) ?? '').join(',');
}

/** AllMotion boards have one ready bit for all their axes, and run one string at a time. */
export abstract class AllMotionDriver extends DtDriver {
  /** The axes that have been started since the board was last seen ready. */
  #started = new Set<number>();
  /** Those of them that run without end. */
  readonly #endless = new Set<number>();
  readonly #starts = new Mutex();
  readonly #bitChanges = new Mutex();
  protected abstract readonly homingSteps: number;

  /** Whether the sensor at this end reads high. */
  protected abstract isSensorHigh(axis: number, direction: Direction): Promise<boolean>;

  position(axis: number): Promise<number> {
    return this.channel.number(...this.positionQuery(axis));
  }

  async sample(axis: number): Promise<Sample> {
    const [query, index, count] = this.positionQuery(axis);
    const { values, status } = await this.channel.readOnce(query, count);
    const isAlone = this.axisCount === 1 || (this.#started.size === 1 && this.#started.has(axis));
    return { position: values[index] ?? 0, moving: decodeStatus(status).ready ? false : isAlone || undefined };
  }

  moveString(targets: Targets): string {
    if (this.axisCount === FOUR_AXES) return axisList('A', targets);
    const [[axis, target] = [1, 0]] = targets;
    return targets.size === 1 ? this.onAxis(axis, 'A', target) : `A${targets.get(1)},${targets.get(2)}`;
  }

  jog(axis: number, direction: Direction): Start {
    const start = this.starter(this.onAxis(axis, direction > 0 ? 'P' : 'D', 0), [axis]);
    return (signal) => start(signal).finally(() => this.#endless.add(axis));
  }

  async homing(axis: number, maxTravel = this.homingSteps): Promise<Homing> {
    return {
      start: this.starter(super.onAxis(axis, 'Z', maxTravel), [axis]),
      finish: async (position): Promise<Cause | undefined> => {
        const { error } = await this.channel.status();
        const isAtZero = Math.abs(position) <= this.tolerance.steps || (await this.coastsPastHome(axis));
        if (error === ERROR.overload && !isAtZero) return OVERLOAD;
        return error === ERROR.initialization || !isAtZero ? noHomeCause(maxTravel) : undefined;
      },
    };
  }

  async explain(axis: number, direction: Direction): Promise<Cause | undefined> {
    if ((await this.channel.status()).error === ERROR.overload) return OVERLOAD;
    if (!((await this.get('n', axis)) & LIMITS_ON)) return undefined;
    const isTripped = (await this.isSensorHigh(axis, direction)) !== ((await this.get('f', axis)) === 1);
    return isTripped ? limitCause(direction) : undefined;
  }

  get(name: string, axis: number | undefined): Promise<number> {
    // In joystick mode "?V" gives the speed of the moment.
    const query = name === 'V' ? '?2' : `?${name}`;
    if (axis === undefined) return this.channel.number(query);
    const hasList = name === 'V' && this.axisCount === FOUR_AXES;
    return hasList
      ? this.channel.number('?aV', axis - 1, FOUR_AXES)
      : this.channel.number(super.onAxis(axis, query, ''));
  }

  enableLimits(axis: number, on: boolean): Promise<void> {
    return this.setBits('n', LIMITS_ON, on, axis);
  }

  /** Changes some bits of a setting, and keeps the others. */
  setBits(name: string, mask: number, on: boolean, axis: number | undefined): Promise<void> {
    return this.#bitChanges.run(async () => this.set(name, withBits(await this.get(name, axis), mask, on), axis));
  }

  selectsToRead(_axis: number, name?: string): boolean {
    return this.axisCount === FOUR_AXES ? name !== undefined && name !== 'V' : this.axisCount > 1;
  }

  async restingPositions(): Promise<readonly number[]> {
    const [query, , count] = this.positionQuery(1);
    return this.selectsToRead(1) ? [] : this.channel.numbers(query, count);
  }

  async selectedAxes(): Promise<number[]> {
    if (this.axisCount === 1) return [1];
    try {
      return [await this.channel.number('?aM')];
    } catch (error) {
      if (error instanceof CommandError) return [];
      throw error;
    }
  }

  override starter(text: string, axes: readonly number[]): Start {
    const start = super.starter(text, axes);
    return (signal) =>
      this.#starts.run(async () => {
        const isOnTheFly = ON_THE_FLY.test(text);
        const isReady = (this.axisCount === 1 && isOnTheFly) || (await this.channel.status()).ready;
        if (isReady || (!isOnTheFly && (await this.#makeWay(axes, signal)))) this.expectMotion(axes);
        for (const axis of axes) {
          this.#started.add(axis);
          this.#endless.delete(axis);
        }
        return start(signal);
      });
  }

  override expectMotion(axes: readonly number[]): void {
    this.#started = new Set(axes);
    this.#endless.clear();
  }

  /** `firstAxes` are those that can lead a line, each with the next axis. */
  protected straightLine(targets: Targets, firstAxes: readonly number[]): Start | undefined {
    const axes = [...targets.keys()].sort();
    const [first = 0, second] = axes;
    if (axes.length !== 2 || second !== first + 1 || !firstAxes.includes(first)) return undefined;
    let modes: number | undefined;
    return async (signal) => {
      modes ??= (await this.get('an', undefined)) & ~INTERPOLATED;
      return this.starter(`an${modes | INTERPOLATED}${this.moveString(targets)}an${modes}`, axes)(signal);
    };
  }

  protected positionQuery(axis: number): [query: string, index: number, count: number] {
    return this.axisCount === FOUR_AXES ? ['?aA', axis - 1, FOUR_AXES] : [super.onAxis(axis, '?0', ''), 0, 1];
  }

  protected override onAxis(axis: number, name: string, operand: number | ''): string {
    const row = this.rowOf(name);
    const takesList = this.axisCount === FOUR_AXES && row?.axes === 'list' && row.onTheFly && operand !== '';
    return takesList ? axisList(name, new Map([[axis, operand]])) : super.onAxis(axis, name, operand);
  }

  /** Ends a motion that this string replaces, or waits for those of other axes. A program is left to refuse it. */
  async #makeWay(axes: readonly number[], signal: AbortSignal): Promise<boolean> {
    const others = [...this.#started].filter((axis) => !axes.includes(axis));
    if (this.#started.size === 0 || others.some((axis) => this.#endless.has(axis))) return false;
    for (let tries = 0; others.length === 0 && tries < this.line.attempts && !(await this.stop(undefined)); tries++);
    return (await this.untilReady(signal)) !== undefined;
  }
}
