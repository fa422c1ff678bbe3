import { decodeStatus, LIMIT_REQUESTS, REGISTERS, type RegisterName, type Status, SUBCLASSES } from '@vbus/proto-gen2';
import { accelerationSetting } from '../motion/acceleration.js';
import {
  type Cause,
  type Direction,
  type Driver,
  EXACT,
  type Homing,
  limitCause,
  noHomeCause,
  RESTARTED,
  type Sample,
  type Start,
  type Targets,
} from '../motion/driver.js';
import { inTurn } from '../motion/together.js';
import { DEFAULT_TIMEOUT_MS, pollMs } from '../motion/watch.js';
import type { Line } from '../wire/line.js';
import { fits, type Gen2Channel, refusal } from './channel.js';

/** The registers that each motor has, without its number. */
export type MotorRegister = { [Name in RegisterName]: Name extends `${infer Stem}_1` ? Stem : never }[RegisterName];

const MS_PER_SECOND = 1000;
const END_SEEKS: readonly Status['state'][] = ['driving to home', 'coming off home', 'driving to limit'];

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
  /** Whether each motor's target register is known not to be 0, which is what a restart makes it. */
  readonly #hasTarget = new Set<number>();
  /** The motors that may still be on a sweep, whose way back looks like any move. */
  readonly #sweeping = new Set<number>();
  #restarts = 0;

  constructor(readonly peer: Gen2Channel) {
    this.line = peer.transport.line;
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
    // No move of the SDK's seeks the far sensor, and the sweep does.
    return { position, moving: state !== 'idle', fault: state === 'driving to limit' ? RESTARTED : undefined };
  }

  async restarts(axis: number): Promise<number> {
    const target = await this.#read('target', axis);
    if (target !== 0) this.#hasTarget.add(axis);
    else if (this.#hasTarget.delete(axis)) {
      this.#restarts++;
      this.#sweeping.add(axis);
    }
    return this.#restarts;
  }

  /** Positions mean nothing until a sweep has ended. */
  async ready(axis: number, signal: AbortSignal): Promise<void> {
    const startMs = this.line.clock.nowMs();
    for (let waitedMs = 0; waitedMs < DEFAULT_TIMEOUT_MS; waitedMs = this.line.clock.nowMs() - startMs) {
      const { state } = await this.status(axis);
      if (state === 'idle') return;
      if (END_SEEKS.includes(state)) this.#sweeping.add(axis);
      else await this.restarts(axis);
      if (!this.#sweeping.has(axis)) return;
      await this.line.sleep(pollMs(waitedMs), signal);
    }
  }

  move(targets: Targets): Start {
    return inTurn([...targets].map(([axis, target]) => this.#motionWrite(axis, 'target', target)));
  }

  /** The controller has no endless move, so this heads for the end of the travel. */
  jog(axis: number, direction: Direction): Start {
    return async (signal) =>
      this.#motionWrite(axis, 'target', direction > 0 ? await this.#read('setup_limit', axis) : 0)(signal);
  }

  async homing(axis: number, asked: number | undefined): Promise<Homing> {
    const maxTravel = asked ?? 2 * (await this.#read('setup_limit', axis));
    return {
      start: this.#motionWrite(axis, 'limit', LIMIT_REQUESTS.home),
      maxTravel,
      finish: async (position) => (position === 0 ? undefined : ((await this.#supply(axis)) ?? noHomeCause(maxTravel))),
    };
  }

  async stop(axis: number | undefined): Promise<boolean> {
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

  speed(axis: number): Promise<number> {
    return this.#read('setup_maxv', axis);
  }

  async setSpeed(axis: number, stepsPerSecond: number): Promise<void> {
    await this.peer.ask({ name: 'write', register: registerOf('setup_maxv', axis), value: stepsPerSecond });
  }

  async acceleration(axis: number): Promise<number> {
    return (await this.#read('setup_accel', axis)) * MS_PER_SECOND;
  }

  async setAcceleration(axis: number, stepsPerSecondSquared: number): Promise<void> {
    const value = accelerationSetting(
      this.peer,
      stepsPerSecondSquared,
      MS_PER_SECOND,
      REGISTERS.setup_accel_1.range.max,
    );
    await this.peer.ask({ name: 'write', register: registerOf('setup_accel', axis), value });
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
      this.#sweeping.delete(axis);
      if (value === 0) this.#hasTarget.delete(axis);
      const { frame, context } = await this.peer.transport.send(this.peer.request(command), { signal });
      if (frame?.kind === 'error') throw refusal(frame, context);
      // Text is an error in a format of the controller's own, or a damaged value. Asking again tells which.
      if (frame && !fits(command, frame)) await this.peer.ask(command, { signal });
      if (frame && value !== 0) this.#hasTarget.add(axis);
      // A controller that echoed something else has not restarted, and may have been told 0.
      if (!frame && context.received?.length) this.#hasTarget.delete(axis);
      return { taken: frame !== undefined, context };
    };
  }
}
