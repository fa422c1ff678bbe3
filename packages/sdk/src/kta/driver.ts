import { AXES_PER_CARD, type AxisStatus, COMMANDS, type CommandName, decodeStatus } from '@vbus/proto-kta';
import { CommandError, type ErrorContext } from '../errors.js';
import {
  type Cause,
  type Direction,
  type Driver,
  EXACT,
  HIGHEST_POSITION,
  type Homing,
  noHomeCause,
  type RampChoices,
  type Sample,
  type Start,
  type Targets,
} from '../motion/driver.js';
import { inTurn } from '../motion/together.js';
import type { Line } from '../wire/line.js';
import { confirmedText, confirmedValue } from '../wire/readings.js';
import type { KtaChannel, KtaProtocol } from './channel.js';

const HOMING_STEPS = 200_000;
/** How far an axis is stepped to clear its switch: after it has run into it, and when it starts on it. */
const RELEASE_STEPS = 200;
export const BACK_OUT_STEPS = 10_000;
/** The start frequency, top frequency and increment of a single step. */
const ONE_STEP_RAMP = [1000, 1000, 1];
const AT_LIMIT: Cause = { reason: 'limit', text: 'its limit switch is active' };

/** The KTA-290. One input serves both limits of an axis, and while it is active a move makes a single step. */
export class KtaDriver implements Driver {
  readonly line: Line;
  readonly axisCount = AXES_PER_CARD;
  readonly lowestPosition = -HIGHEST_POSITION - 1;
  readonly stopsAllAxes = true;
  readonly tolerance = EXACT;
  readonly speedSetting = { ...COMMANDS.ACCF.parameters[0], name: 'ACCF' };
  readonly accelerationSetting = { ...COMMANDS.ACCI.parameters[0], name: 'ACCI' };
  /** Which way each axis was sent, until it has arrived clear of its switch. */
  readonly #headings = new Map<number, Direction>();
  readonly #ramps = new Map<
    number,
    { readonly ramp: string; readonly rampChanges: number; readonly restarts: number }
  >();
  #forgottenRamps = 0;

  constructor(
    readonly peer: KtaChannel,
    private readonly protocol: KtaProtocol,
  ) {
    this.line = peer.transport.line;
  }

  get restartsSeen(): number {
    return this.protocol.banners(this.peer.address) + this.#forgottenRamps;
  }

  get restartHints(): number {
    return this.peer.transport.silences(this.peer);
  }

  position(axis: number): Promise<number> {
    return this.peer.number(axis, 'POSN');
  }

  async sample(axis: number): Promise<Sample> {
    const status = decodeStatus(await this.peer.readOnce(axis, 'STAT'))[axis - 1];
    return { moving: status?.moving, position: await this.peer.readOnce(axis, 'POSN') };
  }

  /** The banner can be lost on the wire, so frequencies that have gone back to the saved ones count too. */
  async restarts(axis: number): Promise<number> {
    const { peer } = this;
    const { rampChanges } = peer;
    const before = this.#ramps.get(axis);
    const read = async (): Promise<[string, ErrorContext]> => [
      `${await peer.numbers(axis, 'RACC')}`,
      { command: 'RACC' },
    ];
    const ramp = await confirmedText(this.line, read, [before?.ramp]);
    const isComparable = before?.rampChanges === peer.rampChanges && before.restarts === this.restartsSeen;
    if (isComparable && before.ramp !== ramp) this.#forgottenRamps++;
    this.#ramps.set(axis, { ramp, rampChanges, restarts: this.restartsSeen });
    return this.restartsSeen;
  }

  move(targets: Targets): Start {
    const start = this.#moveCommands(targets);
    return async (signal) => {
      const { restartsSeen } = this;
      await this.prepareMove(targets, signal);
      return this.restartsSeen === restartsSeen
        ? start(signal)
        : { taken: false, context: { address: this.peer.address } };
    };
  }

  async prepareMove(targets: Targets, signal: AbortSignal): Promise<Start> {
    for (const [axis, target] of targets) await this.#head(axis, target, signal);
    return this.#moveCommands(targets);
  }

  jog(axis: number, direction: Direction): Start {
    return this.move(new Map([[axis, direction * HIGHEST_POSITION]]));
  }

  /** The card has no such command. The axis runs backwards into its switch, and the first step clear of it is 0. */
  async homing(axis: number, maxTravel = HOMING_STEPS): Promise<Homing> {
    const target = Math.max(this.lowestPosition, (await this.position(axis)) - maxTravel);
    const seek = this.move(new Map([[axis, target]]));
    const isOnHome = async (): Promise<boolean> => this.#headings.get(axis) !== 1 && this.#isAtLimit(axis);
    return {
      start: async (signal) => ((await isOnHome()) ? { taken: true, context: {} } : seek(signal)),
      finish: async (_position, signal): Promise<Cause | undefined> => {
        if (!(await this.#isAtLimit(axis))) return noHomeCause(maxTravel);
        if (!(await isOnHome()) || !(await this.leaveLimit(axis, 1, BACK_OUT_STEPS, signal))) {
          return { reason: 'home-not-found', text: 'its limit switch does not clear' };
        }
        await this.set('POSN', 0, axis);
        this.#headings.delete(axis);
        return undefined;
      },
    };
  }

  /** Steps until the switch clears, and says whether it did. */
  async leaveLimit(axis: number, direction: Direction, maxSteps: number, signal: AbortSignal): Promise<boolean> {
    const { restartsSeen } = this;
    const from = await this.position(axis);
    for (let steps = 1; await this.#isAtLimit(axis); steps++) {
      if (steps > maxSteps || this.restartsSeen !== restartsSeen) return false;
      const request = this.peer.request(axis, 'SAMV', [from + direction * steps, ...ONE_STEP_RAMP]);
      // It is not sent again without a look at the card, as after a restart its target would be far away.
      const { frame } = await this.peer.transport.send(request, { signal });
      if (!frame && (await this.restarts(axis)) === restartsSeen) await this.peer.transport.ask(request, { signal });
      while (await this.#flag(axis, 'moving')) await this.line.sleep(1, signal);
    }
    return true;
  }

  async arrived(axis: number): Promise<void> {
    if (!(await this.#isAtLimit(axis))) this.#headings.delete(axis);
  }

  async stop(): Promise<boolean> {
    return (await this.peer.transport.send(this.peer.request(1, 'STOP'), { urgent: true })).frame !== undefined;
  }

  async explain(axis: number): Promise<Cause | undefined> {
    return (await this.#isAtLimit(axis)) ? AT_LIMIT : undefined;
  }

  get(name: string, axis: number): Promise<number> {
    return this.peer.number(axis, name as CommandName);
  }

  set(name: string, value: number, axis: number): Promise<void> {
    return this.write(axis, name as CommandName, [value], async () => (await this.get(name, axis)) === value);
  }

  async ramps(axis: number): Promise<RampChoices> {
    const [startSpeed = 0, factor = 0, topSpeed = 0] = await this.peer.numbers(axis, 'RACC');
    return {
      present: { startSpeed, topSpeed, factor },
      minStartSpeed: COMMANDS.ACCS.parameters[0].min,
      perFactor: undefined,
      settingsFor: (ramp) => [
        ['ACCS', ramp.startSpeed],
        ['ACCF', ramp.topSpeed],
        ['ACCI', ramp.factor],
      ],
    };
  }

  /** Sends a command until `hasTakenEffect`, as an acknowledgement does not say what the card heard. */
  async write(
    axis: number,
    name: CommandName,
    parameters: readonly number[],
    hasTakenEffect: () => Promise<boolean>,
  ): Promise<void> {
    const request = this.peer.request(axis, name, parameters);
    for (let tries = 1; ; tries++) {
      const { context } = await this.peer.transport.ask(request);
      if (await hasTakenEffect()) return;
      if (tries < this.line.attempts) continue;
      const doubt = name === 'POSN' ? '; is it moving?' : '';
      throw new CommandError(`${this.peer.label} reads back another value after "${request.text}"${doubt}`, context);
    }
  }

  /** The card adds to its frequency at each step. This is the steady rate that reaches top speed in as many steps. */
  async accelerationPerUnit(axis: number): Promise<number> {
    const [startHz = 0, , topHz = 0] = await this.peer.numbers(axis, 'RACC');
    return (startHz + topHz) / 2;
  }

  /** Notes which way the axis is going. One that is to leave the switch that it ran into is stepped off it first. */
  async #head(axis: number, target: number, signal: AbortSignal): Promise<void> {
    const distance = target - (await this.position(axis));
    const direction = distance > 0 ? 1 : -1;
    if (distance === 0) return;
    const isLeaving = this.#headings.get(axis) === -direction;
    const maxSteps = isLeaving ? Math.min(RELEASE_STEPS, Math.abs(distance)) : 0;
    if (await this.leaveLimit(axis, direction, maxSteps, signal)) this.#headings.set(axis, direction);
  }

  /** One command moves a run of neighbouring axes. */
  #moveCommands(targets: Targets): Start {
    const runs: [axis: number, positions: number[]][] = [];
    for (const [axis, target] of [...targets].sort(([a], [b]) => a - b)) {
      const run = runs.at(-1);
      if (run && run[0] + run[1].length === axis) run[1].push(target);
      else runs.push([axis, [target]]);
    }
    return inTurn(runs.map(([axis, positions]) => this.#command(axis, 'AMOV', positions)));
  }

  #command(axis: number, name: CommandName, parameters: readonly number[]): Start {
    return async (signal) => {
      const { frame, context } = await this.peer.transport.send(this.peer.request(axis, name, parameters), {
        signal,
      });
      return { taken: frame !== undefined, context };
    };
  }

  #isAtLimit(axis: number): Promise<boolean> {
    return this.#flag(axis, 'limit');
  }

  async #flag(axis: number, flag: keyof AxisStatus): Promise<boolean> {
    const read = async (): Promise<number> =>
      Number(decodeStatus(await this.peer.readOnce(axis, 'STAT'))[axis - 1]?.[flag]);
    return (await confirmedValue(this.line, read)) === 1;
  }
}
