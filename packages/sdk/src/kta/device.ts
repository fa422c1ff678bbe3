import {
  ANALOG_CHANNELS,
  type AxisStatus,
  attainableBaudRate,
  type CommandName,
  cardAddress,
  DIGITAL_CHANNELS,
  decodeOptions,
  decodeStatus,
  encodeOptions,
  type Options,
  parseCommand,
  requestedBaudRate,
} from '@vbus/proto-kta';
import { ArgumentError, NoReplyError } from '../errors.js';
import { Axis, type AxisOptions } from '../motion/axis.js';
import { Controller } from '../motion/controller.js';
import { type WaitOptions, withDeadline } from '../motion/deadline.js';
import { Device } from '../motion/device.js';
import type { Direction } from '../motion/driver.js';
import { namedBits, packBits } from '../wire/readings.js';
import { BACK_OUT_STEPS, type KtaDriver } from './driver.js';

/** Top frequency, increment and start frequency. */
export type KtaSetting = 'ACCF' | 'ACCI' | 'ACCS';

const SETTINGS: readonly string[] = ['ACCF', 'ACCI', 'ACCS'];
/** Sent twice, these would do their work twice. */
const NOT_REPEATED: readonly CommandName[] = ['RMOV', 'SRMV', 'RSET'];
/** Long enough for the banner, which would drown a reply. */
const RESTART_MS = 500;

function checkSetting(name: KtaSetting): KtaSetting {
  if (SETTINGS.includes(name)) return name;
  throw new ArgumentError(`The KTA-290 has no axis setting "${name}"; it has ${SETTINGS.join(' ')}`);
}

export class KtaAxis extends Axis {
  readonly #driver: KtaDriver;
  readonly #controller: Controller;

  constructor(driver: KtaDriver, controller: Controller, axis: number, options?: AxisOptions) {
    super({ controller, axis }, options);
    this.#driver = driver;
    this.#controller = controller;
  }

  /** In hertz, or hertz a step. The range is checked first. */
  async set(name: KtaSetting, value: number): Promise<void> {
    await this.#driver.set(this.number, checkSetting(name), value);
  }

  async get(name: KtaSetting): Promise<number> {
    return this.#driver.peer.number(this.number, checkSetting(name));
  }

  /** Sets the counter of an idle axis without moving. */
  async setPosition(position: number): Promise<void> {
    await this.#driver.set(this.number, 'POSN', this.toSteps(position));
  }

  /** Steps off an active limit switch. Moves do so by themselves when they saw the axis run into it. */
  leaveLimit(direction: Direction, options: WaitOptions = {}): Promise<void> {
    const { number: axis } = this;
    return withDeadline(this.#driver, `leaving the limit of axis ${axis}`, options, async ({ signal }) => {
      if (await this.#driver.leaveLimit(axis, direction > 0 ? 1 : -1, BACK_OUT_STEPS, signal)) return;
      const text = `its limit switch is still active after ${BACK_OUT_STEPS} steps`;
      throw this.#controller.failure({ axis }, { reason: 'limit', text });
    });
  }

  /** Uses the direction pin of an axis without a motor as an output: on, off, or on for tenths of a second. */
  async setDirectionOutput(state: boolean | { readonly tenths: number }): Promise<void> {
    const { peer } = this.#driver;
    if (state === false) await peer.ask(this.number, 'DROF');
    else await peer.ask(this.number, 'DRON', [state === true ? -1 : state.tenths]);
  }
}

/** An Ocean Controls KTA-290. Its address is that of its first axis. */
export class KtaDevice extends Device<'kta290'> {
  readonly #driver: KtaDriver;
  readonly #controller: Controller;

  constructor(driver: KtaDriver) {
    const controller = new Controller(driver);
    super('kta290', controller);
    this.#driver = driver;
    this.#controller = controller;
  }

  axis(number: number, options?: AxisOptions): KtaAxis {
    return new KtaAxis(this.#driver, this.#controller, number, options);
  }

  /** Axis 1 first. */
  async status(): Promise<AxisStatus[]> {
    return decodeStatus(await this.#driver.peer.number(1, 'STAT'));
  }

  /** True is high. */
  async inputs(): Promise<Record<(typeof DIGITAL_CHANNELS)[number], boolean>> {
    return namedBits(await this.#driver.peer.number(1, 'RDIO'), DIGITAL_CHANNELS);
  }

  /** In volts. */
  async analogInputs(): Promise<Record<(typeof ANALOG_CHANNELS)[number], number>> {
    const millivolts = await this.#driver.peer.numbers(1, 'RDAN');
    return Object.fromEntries(ANALOG_CHANNELS.map((name, index) => [name, (millivolts[index] ?? 0) / 1000])) as Record<
      (typeof ANALOG_CHANNELS)[number],
      number
    >;
  }

  async setOutputs({ io1 = false, io2 = false }: { io1?: boolean; io2?: boolean }): Promise<void> {
    await this.#driver.peer.ask(1, 'WDIO', [packBits([io1, io2])]);
  }

  async setRelay(relay: 1 | 2, on: boolean): Promise<void> {
    if (relay !== 1 && relay !== 2) throw new ArgumentError(`The KTA-290 has relays 1 and 2, not ${relay}`);
    await this.#driver.set(1, `REL${relay}`, Number(on));
  }

  async options(): Promise<Options> {
    return decodeOptions(await this.#driver.peer.number(1, 'OPTN'));
  }

  /** Changes some of the options. Later commands carry a checksum if the card now wants one. */
  async setOptions(changes: Partial<Options>): Promise<void> {
    const { peer, line } = this.#driver;
    const wanted = { ...(await this.options()), ...changes };
    const request = peer.request(1, 'OPTN', [encodeOptions(wanted)]);
    const before = peer.checksum;
    // With the reply lost, the card may be in either mode, so the command is tried in each by turns.
    for (let tries = 0; ; tries++) {
      peer.checksum = tries % 2 === 0 ? before : wanted.checksum;
      const { frame, context } = await peer.transport.send(request, { urgent: tries > 0 });
      if (frame) break;
      if (tries < line.attempts) continue;
      peer.checksum = before;
      throw peer.transport.noReply(peer, context);
    }
    peer.checksum = wanted.checksum;
    await this.#driver.set(1, 'OPTN', encodeOptions(wanted));
  }

  /** Keeps the options, frequencies, baud rate and positions over a restart. */
  async save(): Promise<void> {
    await this.#driver.peer.ask(1, 'SAVE');
  }

  /** A card takes up a new rate only on a restart, so this also saves all that `save` does, and restarts it. */
  async setBaudRate(baudRate: number): Promise<void> {
    const { peer } = this.#driver;
    await this.#driver.set(1, 'BAUD', baudRate, attainableBaudRate(baudRate));
    await this.save();
    await peer.transport.send({ ...peer.request(1, 'RSET'), deafMs: RESTART_MS });
    peer.baudRate = requestedBaudRate(baudRate);
    await this.status();
  }

  /** Sends a line such as `RMOV 100 200` or `@6 ACCF`, and gives the values of the reply. Without an address it goes to axis 1. */
  async command(text: string): Promise<readonly number[]> {
    const { peer } = this.#driver;
    const { address } = peer;
    const parsed = parseCommand(text.startsWith('@') ? text : `@${address} ${text}`);
    if (!parsed.ok || cardAddress(parsed.command.address) !== address) {
      const reason = parsed.ok ? `that axis is not on ${peer.label}` : parsed.reason;
      throw new ArgumentError(`Cannot send "${text}": ${reason}`, { address, command: text });
    }
    const { name, parameters } = parsed.command;
    const axis = parsed.command.address - address + 1;
    if (!NOT_REPEATED.includes(name)) return peer.ask(axis, name, parameters);
    const deafMs = name === 'RSET' ? RESTART_MS : undefined;
    const { frame, context } = await peer.transport.send({ ...peer.request(axis, name, parameters), deafMs });
    if (frame) return [];
    throw NoReplyError.inDoubt(peer.label, context);
  }
}
