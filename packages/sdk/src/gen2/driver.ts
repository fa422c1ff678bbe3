import { decodeStatus, LIMIT_REQUESTS, REGISTERS, type RegisterName, type Status, SUBCLASSES } from '@vbus/proto-gen2';
import {
  type Cause,
  type Direction,
  type Driver,
  EXACT,
  type Homing,
  limitCause,
  noHomeCause,
  type RampChoices,
  RESTARTED,
  type Sample,
  type Start,
  type Targets,
} from '../motion/driver.js';
import { inTurn } from '../motion/together.js';
import { DEFAULT_TIMEOUT_MS, pollMs, STILL_MS, watch } from '../motion/watch.js';
import type { Line } from '../wire/line.js';
import { fits, type Gen2Channel, refusal } from './channel.js';

/** The registers that each motor has, without its number. */
export type MotorRegister = { [Name in RegisterName]: Name extends `${infer Stem}_1` ? Stem : never }[RegisterName];

const MS_PER_SECOND = 1000;
const END_SEEKS: readonly Status['state'][] = ['driving to home', 'coming off home', 'driving to limit'];

/** What the SDK knows of a motor, by which it tells the sweep after a restart from a motion of its own. */
interface Motor {
  /** `rest`: it was seen idle, and has had no command since. `any`: it had one that may seek the far sensor. */
  doing: 'unknown' | 'rest' | 'move' | 'home' | 'any' | 'sweep';
  /** Whether its target register is known not to be 0, which is what a restart makes it. */
  hasTarget: boolean;
  /** Whether a stop has cut its sweep short, which leaves its counter without meaning. */
  needsHome: boolean;
  /** That of the last move that it was sent, whether or not that arrived. */
  sentTarget: number;
  commands: number;
}

function isSweep({ doing }: Motor, state: Status['state']): boolean {
  if (doing === 'any' || doing === 'sweep' || state === 'idle' || state === undefined) return false;
  // No move of the SDK's seeks the far sensor, and one may seek home if the setup says so.
  return doing === 'rest' || state === 'driving to limit' || (doing === 'unknown' && END_SEEKS.includes(state));
}

function registerOf(stem: MotorRegister, axis: number): RegisterName {
  return `${stem}_${axis as 1 | 2}`;
}

/** The Gen2 lens controller. After a power cut it sweeps both motors to their sensors, and ends at 0. */
export class Gen2Driver implements Driver {
  readonly line: Line;
  readonly axisCount = 2;
  readonly lowestPosition = 0;
  readonly stopsAllAxes = false;
  readonly tolerance = EXACT;
  readonly speedSetting = { name: 'setup_maxv', ...REGISTERS.setup_maxv_1.range };
  readonly accelerationSetting = { name: 'setup_accel', ...REGISTERS.setup_accel_1.range };
  restartsSeen = 0;
  readonly #motors = [1, 2].map(
    (): Motor => ({ doing: 'unknown', hasTarget: false, needsHome: false, sentTarget: 0, commands: 0 }),
  );
  #oddStates = 0;
  /** `restartHints` at the last look for a restart. */
  #hintsChecked = 0;

  constructor(readonly peer: Gen2Channel) {
    this.line = peer.transport.line;
  }

  get restartHints(): number {
    return this.peer.transport.silences(this.peer) + this.#oddStates;
  }

  position(axis: number): Promise<number> {
    return this.#read('current', axis);
  }

  async status(axis: number): Promise<Status> {
    return decodeStatus(await this.#read('status', axis));
  }

  async sample(axis: number): Promise<Sample> {
    const { state } = decodeStatus(await this.peer.readOnce(registerOf('status', axis)));
    const position = await this.peer.readOnce(registerOf('current', axis));
    const motor = this.#motor(axis);
    if (isSweep(motor, state) || (motor.doing === 'move' && END_SEEKS.includes(state))) this.#oddStates++;
    return { position, moving: state !== 'idle' };
  }

  async restarts(axis: number): Promise<number> {
    const motor = this.#motor(axis);
    const { commands } = motor;
    this.#hintsChecked = this.restartHints;
    const { state } = await this.status(axis);
    const target = await this.#read('target', axis);
    // Readings from either side of a command do not belong together.
    if (motor.commands !== commands) return this.restarts(axis);
    const hasLostMove = motor.doing === 'move' && motor.sentTarget !== 0 && END_SEEKS.includes(state);
    if (isSweep(motor, state) || (target === 0 && (motor.hasTarget || hasLostMove))) {
      this.restartsSeen++;
      for (const each of this.#motors) Object.assign(each, { doing: 'sweep', hasTarget: false, needsHome: false });
    } else if (motor.doing !== 'sweep') motor.hasTarget = target !== 0;
    return this.restartsSeen;
  }

  /** Positions mean nothing until a sweep has ended, or after one that was cut short, until home has been found. */
  async ready(axis: number, signal: AbortSignal): Promise<Cause | undefined> {
    const { line, restartsSeen } = this;
    const motor = this.#motor(axis);
    const startMs = line.clock.nowMs();
    for (let waitedMs = 0; waitedMs < DEFAULT_TIMEOUT_MS; waitedMs = line.clock.nowMs() - startMs) {
      const { state } = await this.status(axis);
      if (state === 'idle') break;
      if ((await this.restarts(axis)) !== restartsSeen) return RESTARTED;
      if (motor.doing !== 'sweep' && !END_SEEKS.includes(state)) return undefined;
      await line.sleep(pollMs(waitedMs), signal);
    }
    if (motor.doing === 'sweep' && (await this.position(axis)) !== 0) motor.needsHome = true;
    signal.throwIfAborted();
    motor.doing = 'rest';
    return motor.needsHome ? this.#findHome(axis, signal) : undefined;
  }

  travel(axis: number): Promise<number> {
    return this.#read('setup_limit', axis);
  }

  /** Hears of a write to a motor's register that did not come from here. */
  noteWrite(register: RegisterName): void {
    const [, axis] = /^(?:target|increment|limit)_(\d)$/.exec(register) ?? [];
    if (axis) this.#noteCommand(Number(axis), 'any').hasTarget = false;
  }

  move(targets: Targets): Start {
    return inTurn([...targets].map(([axis, target]) => this.#motionWrite(axis, 'target', target)));
  }

  /** The controller has no endless move, so this heads for the end of the travel. */
  jog(axis: number, direction: Direction): Start {
    return async (signal) => this.#motionWrite(axis, 'target', direction > 0 ? await this.travel(axis) : 0)(signal);
  }

  async homing(axis: number, asked: number | undefined): Promise<Homing> {
    const maxTravel = asked ?? 2 * (await this.travel(axis));
    return {
      start: this.#motionWrite(axis, 'limit', LIMIT_REQUESTS.home),
      maxTravel,
      finish: async (position) => (position === 0 ? undefined : ((await this.#supply(axis)) ?? noHomeCause(maxTravel))),
    };
  }

  async stop(axis: number | undefined): Promise<boolean> {
    for (const motor of axis === undefined ? this.#motors : [this.#motor(axis)]) {
      if (motor.doing === 'sweep') motor.needsHome = true;
    }
    const request = this.peer.request(
      axis === undefined
        ? { name: 'stopall' }
        : { name: 'write', register: registerOf('limit', axis), value: LIMIT_REQUESTS.abort },
    );
    return (await this.peer.transport.send(request, { urgent: true })).frame !== undefined;
  }

  async explain(axis: number, direction: Direction): Promise<Cause | undefined> {
    const { atHome, atLimit } = await this.status(axis);
    const cause =
      (await this.#supply(axis)) ?? ((direction > 0 ? atLimit : atHome) ? limitCause(direction) : undefined);
    if (cause || (await this.peer.read('productid_subclass')) !== SUBCLASSES['dc-encoder']) return cause;
    return { reason: 'stall', text: 'its encoder stopped short, so it has stalled unless another program stopped it' };
  }

  get(name: string, axis: number): Promise<number> {
    return this.#read(name as MotorRegister, axis);
  }

  async set(name: string, value: number, axis: number): Promise<void> {
    await this.peer.ask({ name: 'write', register: registerOf(name as MotorRegister, axis), value });
  }

  async accelerationPerUnit(): Promise<number> {
    return MS_PER_SECOND;
  }

  async ramps(axis: number): Promise<RampChoices> {
    const startSpeed = await this.#read('setup_initv', axis);
    const topSpeed = await this.#read('setup_maxv', axis);
    return {
      present: { startSpeed, topSpeed, factor: await this.#read('setup_accel', axis) },
      minStartSpeed: 0,
      perFactor: MS_PER_SECOND,
      settingsFor: (ramp) => [
        ['setup_initv', ramp.startSpeed],
        ['setup_maxv', ramp.topSpeed],
        ['setup_accel', ramp.factor],
      ],
    };
  }

  async #findHome(axis: number, signal: AbortSignal): Promise<Cause | undefined> {
    const from = await this.position(axis);
    const { start, maxTravel, finish } = await this.homing(axis, undefined);
    for (let tries = 1; !(await start(signal)).taken && tries < this.line.attempts; tries++);
    const { position, cause } = await watch(this, { axis, from, maxTravel, stillMs: STILL_MS, timed: false }, signal);
    const failure = cause ?? (await finish(position, signal));
    this.#motor(axis).needsHome = failure !== undefined;
    return failure;
  }

  #motor(axis: number): Motor {
    return this.#motors[axis - 1] as Motor;
  }

  #noteCommand(axis: number, doing: Motor['doing']): Motor {
    const motor = this.#motor(axis);
    motor.commands++;
    motor.doing = doing;
    return motor;
  }

  async #supply(axis: number): Promise<Cause | undefined> {
    const { lowVoltage } = await this.status(axis);
    return lowVoltage ? { reason: 'power-loss', text: 'the motor power is low: check the 24 V supply' } : undefined;
  }

  #read(stem: MotorRegister, axis: number): Promise<number> {
    return this.peer.read(registerOf(stem, axis));
  }

  #motionWrite(axis: number, stem: 'target' | 'limit', value: number): Start {
    const command = { name: 'write', register: registerOf(stem, axis), value } as const;
    return async (signal) => {
      // The write would wipe out the sign of a restart.
      const { restartsSeen } = this;
      if (this.restartHints !== this.#hintsChecked && (await this.restarts(axis)) !== restartsSeen) {
        return { taken: false, context: {} };
      }
      const motor = this.#noteCommand(axis, stem === 'limit' ? 'home' : 'move');
      motor.sentTarget = value;
      if (value === 0) motor.hasTarget = false;
      const { frame, context } = await this.peer.transport.send(this.peer.request(command), { signal });
      if (frame?.kind === 'error') throw refusal(frame, context);
      // Text is an error in a format of the controller's own, or a damaged value. Asking again tells which.
      if (frame && !fits(command, frame)) await this.peer.ask(command, { signal });
      motor.commands++;
      if (frame && value !== 0) motor.hasTarget = true;
      // A controller that echoed something else has not restarted, and may have been told anything.
      if (!frame && context.received?.length) this.#noteCommand(axis, 'any').hasTarget = false;
      return { taken: frame !== undefined, context };
    };
  }
}
