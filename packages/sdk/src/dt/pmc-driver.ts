import { ERROR } from '@vbus/proto-allmotion';
import { decodePmcStatus } from '@vbus/proto-pmc';
import { ArgumentError } from '../errors.js';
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
import { hasBit, withBits } from '../wire/readings.js';
import { LIMITS_ON } from './allmotion-driver.js';
import { DtDriver, OVERLOAD } from './driver.js';
import { commandsOf, type Reach } from './slots.js';
import type { WithPlainNames } from './tables.js';

/** Axis 5 runs on the solenoid connector. It has no sensors, and the queries for four axes leave it out. */
export const MOTOR_PORTS = 4;
const HOMING_STEPS = 1_000_000;
const FOUR_AT_ONCE: Readonly<Record<string, string>> = { V: '?aV', L: '?9', v: '?1', c: '?3' };
const SELECTED: Readonly<Record<string, string>> = { V: '?2', h: '?5', m: '?6', j: '?a8', aE: '?aE', aC: '?aC' };
const EMERGENCY: Cause = {
  reason: 'emergency-stop',
  text: 'the emergency stop is latched; release it, then call clearEmergencyStop()',
};

/** The settings that a PMC005 has a query for. */
export type PmcReadable = WithPlainNames<'pmc005b3', 'V' | 'L' | 'v' | 'c' | 'h' | 'm' | 'j' | 'aE' | 'aC'>;

/** The PMC005. Its moves start with `B`, `C` and `E`, which leave the board free for the other axes. */
export class PmcDriver extends DtDriver {
  readonly stopsAllAxes = false;
  override readonly axesOutlastingString = [1, 2, 3, 4];
  override readonly reportsFailedHome = false;
  /** No query gives `J`. It is known once it has been set from here, and is `blank` on a board that has run nothing. */
  #solenoids: number | 'blank' | undefined;
  /** Nor `n`. */
  readonly #modes = new Map<number, number>();
  /** No query gives `f`, so it is known only once it has been set from here. */
  readonly #triggers = new Map<number, number>();
  /** What each lower sensor reads when it is tripped, where a home has shown it. */
  readonly #homeLevels = new Map<number, number>();

  position(axis: number): Promise<number> {
    return axis > MOTOR_PORTS ? this.channel.number(`aM${axis}?0`) : this.channel.number('?aA', axis - 1, MOTOR_PORTS);
  }

  async sample(axis: number): Promise<Sample> {
    const read = async (query: string, index = 0, count = 1): Promise<number> =>
      (await this.channel.readOnce(query, count)).values[index] ?? 0;
    if (axis > MOTOR_PORTS) return { moving: undefined, position: await read(`aM${axis}?0`) };
    return { moving: hasBit(await read('?aS'), axis - 1), position: await read('?aA', axis - 1, MOTOR_PORTS) };
  }

  moveString(targets: Targets): string {
    return [...targets].map(([axis, target]) => this.onAxis(axis, 'B', target)).join('');
  }

  jog(axis: number, direction: Direction): Start {
    return this.starter(this.onAxis(axis, direction > 0 ? 'C' : 'E', 0), [axis]);
  }

  async homing(axis: number, maxTravel = HOMING_STEPS): Promise<Homing> {
    if (axis > MOTOR_PORTS) throw this.#lacks(`a home sensor on axis ${axis}`);
    const lowerLevel = (): Promise<number> => this.channel.number(`?aa${axis}`, 0, 2);
    const levelBefore = await lowerLevel();
    return {
      start: this.starter(this.onAxis(axis, 'Z', maxTravel), [axis]),
      // The board zeroes its counter and reports nothing even when it finds no sensor.
      finish: async (position): Promise<Cause | undefined> => {
        const level = await lowerLevel();
        // The level to which the sensor has changed is its active one, whatever the other input reads.
        if (position === 0 && level !== levelBefore) this.#homeLevels.set(axis, level);
        if (position === 0 && (await this.#isTripped(axis, -1))) return undefined;
        return (await this.#trouble(axis)) ?? noHomeCause(maxTravel);
      },
    };
  }

  async explain(axis: number, direction: Direction): Promise<Cause | undefined> {
    const trouble = await this.#trouble(axis);
    return (
      trouble ?? (axis <= MOTOR_PORTS && (await this.#isTripped(axis, direction)) ? limitCause(direction) : undefined)
    );
  }

  async get(name: string, axis = 1): Promise<number> {
    const [ofFour, ofSelected] = [FOUR_AT_ONCE[name], SELECTED[name]];
    if (ofFour && axis <= MOTOR_PORTS) return this.channel.number(ofFour, axis - 1, MOTOR_PORTS);
    if (ofSelected) return this.channel.number(this.onAxis(axis, ofSelected, ''));
    throw this.#lacks(`a query for ${name} of axis ${axis}`);
  }

  override async set(name: string, value: number, axis: number | undefined): Promise<void> {
    if (name === 'J') this.#solenoids = undefined;
    await super.set(name, value, axis);
    if (name === 'f' && axis !== undefined) this.#triggers.set(axis, value < 10 ? value * 11 : value);
    if (name === 'n' && axis !== undefined) this.#modes.set(axis, value);
    if (name === 'J') this.#solenoids = value;
  }

  enableLimits(axis: number, on: boolean): Promise<void> {
    return this.set('n', withBits(this.#modes.get(axis) ?? 0, LIMITS_ON, on), axis);
  }

  /** The operand of the last `J`, if it is known. */
  async solenoids(): Promise<number | undefined> {
    await this.restarts();
    if (this.#solenoids !== 'blank') return this.#solenoids;
    return (await this.strings.keepsEndedStrings()) ? 0 : undefined;
  }

  found(isBlank: boolean): void {
    this.#solenoids = isBlank ? 'blank' : undefined;
    this.channel.selected = this.restartsSeen > 0 ? undefined : (this.channel.selected ?? (isBlank ? 1 : undefined));
    this.#modes.clear();
    this.#triggers.clear();
  }

  ran({ texts, isComplete }: Reach): void {
    const names = texts.flatMap((text) => commandsOf(this.peer.dialect, text).map(({ name }) => name));
    if (!isComplete || names.includes('J')) this.#solenoids = undefined;
    if (!isComplete || names.includes('aM')) this.channel.selected = undefined;
  }

  selectsToRead(axis: number, name?: string): boolean {
    return axis > MOTOR_PORTS || (name !== undefined && !FOUR_AT_ONCE[name]);
  }

  /** No query names it, but it is one of those whose position `?0` gives. */
  async selectedAxes(): Promise<number[]> {
    const position = await this.channel.number('?0');
    const positions = await this.channel.numbers('?aA', MOTOR_PORTS);
    const matching = positions.flatMap((each, index) => (each === position ? index + 1 : []));
    const { selected } = this.channel;
    if (selected !== undefined && (selected > MOTOR_PORTS || matching.includes(selected))) return [selected];
    return matching.length > 0 ? matching : [this.axisCount];
  }

  async restingPositions(): Promise<readonly (number | undefined)[]> {
    const moving = await this.channel.number('?aS');
    return (await this.channel.numbers('?aA', MOTOR_PORTS)).map((each, index) =>
      hasBit(moving, index) ? undefined : each,
    );
  }

  override async isReady(): Promise<boolean> {
    return (await super.isReady()) || this.#hasNoString();
  }

  override interruptionIn(status: number): Cause | undefined {
    return decodePmcStatus(status).emergencyStop ? EMERGENCY : undefined;
  }

  protected override async statusIfEnded(status: number): Promise<number | undefined> {
    return (await super.statusIfEnded(status)) ?? ((await this.#hasNoString()) ? this.channel.statusByte() : undefined);
  }

  /** The manual's one example calls a status without the ready bit ready. On a board that never sets it, an empty `$` counts. */
  async #hasNoString(): Promise<boolean> {
    return !this.channel.hasShownReady && (await this.channel.runningString()) === '';
  }

  async #trouble(axis: number): Promise<Cause | undefined> {
    const { emergencyStop, error } = decodePmcStatus(await this.channel.statusByte());
    if (emergencyStop) return EMERGENCY;
    const isOverloaded = axis <= 2 && hasBit(await this.channel.number('?ao'), axis - 1);
    return isOverloaded && (error === ERROR.overload || !(await this.#isAnyTripped(axis))) ? OVERLOAD : undefined;
  }

  async #isAnyTripped(axis: number): Promise<boolean> {
    return (await this.#isTripped(axis, -1)) || this.#isTripped(axis, 1);
  }

  /** With the polarity unknown, sensors that read differently show that one is tripped. */
  async #isTripped(axis: number, direction: Direction): Promise<boolean> {
    const [lower, upper] = await this.channel.numbers(`?aa${axis}`, 2);
    const triggers = this.#triggers.get(axis);
    const homeLevel = direction < 0 ? this.#homeLevels.get(axis) : undefined;
    if (triggers === undefined) return homeLevel === undefined ? lower !== upper : lower === homeLevel;
    const trigger = Math.floor(triggers / (direction > 0 ? 1 : 10)) % 10;
    return ((direction > 0 ? upper : lower) === 1) === trigger < 2;
  }

  #lacks(what: string): ArgumentError {
    return new ArgumentError(`${this.peer.label} does not have ${what}`, { address: this.peer.address });
  }
}
