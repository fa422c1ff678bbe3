import {
  ANALOG_CHANNELS,
  type AxisStatus,
  attainableBaudRate,
  COMMANDS,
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
import { traceMethods } from '../call-site.js';
import { ArgumentError, CommandError, NoReplyError, requireBoolean, requireListed } from '../errors.js';
import { Axis, type AxisOptions, refOf } from '../motion/axis.js';
import { Controller } from '../motion/controller.js';
import { type WaitOptions, withDeadline } from '../motion/deadline.js';
import { Device } from '../motion/device.js';
import { type Direction, RESTARTED } from '../motion/driver.js';
import { moveError } from '../motion/outcome.js';
import { RestartGuard } from '../motion/restart-guard.js';
import type { Scale } from '../motion/scale.js';
import { type PlainName, settingName } from '../settings.js';
import { Mutex } from '../wire/mutex.js';
import { namedBits, packBits, withBits } from '../wire/readings.js';
import { BACK_OUT_STEPS, type KtaDriver } from './driver.js';

const SETTINGS = ['ACCF', 'ACCI', 'ACCS'] as const;
const TERMINALS = ['io1', 'io2'] as const;
const OUTPUTS = [...TERMINALS, 'relay1', 'relay2'] as const;

/** Top frequency, increment and start frequency, by their commands or their plain names. */
export type KtaSetting = (typeof SETTINGS)[number] | PlainName<(typeof COMMANDS)[(typeof SETTINGS)[number]]>;

const TENTH_MS = 100;
/** Sent twice, these would do their work twice. */
const NOT_REPEATED: readonly CommandName[] = ['RMOV', 'SRMV', 'RSET'];
/** Long enough for the banner, which would drown a reply. */
const RESTART_MS = 500;

function checkSetting(name: KtaSetting): string {
  return settingName(
    'KTA-290',
    'axis setting',
    SETTINGS.map((each) => [each, COMMANDS[each]] as const),
    name,
  );
}

export class KtaAxis extends Axis {
  static {
    traceMethods(KtaAxis);
  }

  readonly #driver: KtaDriver;
  readonly #controller: Controller;

  constructor(driver: KtaDriver, controller: Controller, axis: number, options?: AxisOptions) {
    super(controller, axis, options);
    this.#driver = driver;
    this.#controller = controller;
  }

  /** In hertz, or hertz a step. The range is checked first. */
  async set(name: KtaSetting, value: number): Promise<void> {
    await this.#controller.settings.set(checkSetting(name), value, this.number);
  }

  async get(name: KtaSetting): Promise<number> {
    return this.#controller.settings.get(checkSetting(name), this.number);
  }

  /** Sets the counter of an idle axis without moving. */
  async setPosition(position: number): Promise<void> {
    await this.#controller.setPosition('POSN', refOf(this).range.checkPosition(position), this.number);
  }

  /** Steps off an active limit switch. Moves do so by themselves when they saw the axis run into it. */
  leaveLimit(direction: Direction, options: WaitOptions = {}): Promise<void> {
    const { number: axis } = this;
    return withDeadline(this.#driver, `leaving the limit of axis ${axis}`, options, async ({ signal }) => {
      const guard = await RestartGuard.begin(this.#driver, axis);
      const isClear = await this.#driver.leaveLimit(axis, direction > 0 ? 1 : -1, BACK_OUT_STEPS, signal);
      if (await guard.showsRestart()) throw moveError(this.#driver, refOf(this), RESTARTED);
      const text = (scale: Scale): string => `its limit switch is still active after ${scale.distance(BACK_OUT_STEPS)}`;
      if (!isClear) throw moveError(this.#driver, refOf(this), { reason: 'limit', text });
    });
  }

  /** Uses the direction pin of an axis without a motor as an output: on, off, or on for tenths of a second. */
  async setDirectionOutput(state: boolean | { readonly tenths: number }): Promise<void> {
    const { peer, line } = this.#driver;
    const { number: axis } = this;
    const tenths = state === false ? 0 : state === true ? -1 : state.tenths;
    let sentMs = line.clock.nowMs();
    await this.#driver.write(axis, state === false ? 'DROF' : 'DRON', state === false ? [] : [tenths], async () => {
      const left = await peer.number(axis, 'DRST');
      const isOn = decodeStatus(await peer.number(axis, 'STAT'))[axis - 1]?.forward;
      const tenthsGone = (line.clock.nowMs() - sentMs) / TENTH_MS;
      sentMs = line.clock.nowMs();
      if (tenths <= 0) return isOn === tenths < 0 && left <= 0;
      return left <= tenths && left >= tenths - tenthsGone - 1 && (isOn || tenthsGone >= tenths);
    });
  }
}

/** An Ocean Controls KTA-290. Its address is that of its first axis. */
export class KtaDevice extends Device<'kta290'> {
  static {
    traceMethods(KtaDevice);
  }

  readonly #outputs = new Mutex();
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

  /** Drives both terminals: one that is not named is turned OFF. `setOutput` changes one and keeps the other. */
  async setOutputs({ io1 = false, io2 = false }: { io1?: boolean; io2?: boolean }): Promise<void> {
    await this.#outputs.run(() => this.#drive(packBits([io1, io2])));
  }

  /** Changes one output and keeps the others. The card drives both terminals or neither, so the other keeps its level. */
  async setOutput(name: (typeof OUTPUTS)[number], value: boolean): Promise<void> {
    const bit = requireListed(this.#driver.peer.label, 'output', name, OUTPUTS);
    const on = requireBoolean(`The value of ${name}`, value);
    if (bit >= TERMINALS.length) return this.setRelay(name === 'relay1' ? 1 : 2, on);
    await this.#outputs.run(async () => this.#drive(withBits(await this.#levels(), 1 << bit, on)));
  }

  async setRelay(relay: 1 | 2, on: boolean): Promise<void> {
    if (relay !== 1 && relay !== 2) throw new ArgumentError(`The KTA-290 has relays 1 and 2, not ${relay}`);
    await this.#driver.set(`REL${relay}`, Number(on), 1);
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
    await this.#driver.set('OPTN', encodeOptions(wanted), 1);
  }

  /** Keeps the options, frequencies, baud rate and positions over a restart. */
  async save(): Promise<void> {
    await this.#controller.save(() => this.#driver.peer.ask(1, 'SAVE'));
  }

  /** A card takes up a new rate only on a restart, so this also saves all that `save` does, and restarts it. */
  async setBaudRate(baudRate: number): Promise<void> {
    const driver = this.#driver;
    const { peer, line } = driver;
    const rate = requestedBaudRate(baudRate);
    const hasRate = async (): Promise<boolean> => (await driver.get('BAUD', 1)) === attainableBaudRate(baudRate);
    for (let tries = 1; ; tries++) {
      await this.#controller.save(async () => {
        await driver.write(1, 'BAUD', [baudRate], hasRate);
        await peer.ask(1, 'SAVE');
      });
      const { restartsSeen } = driver;
      const { frame, context } = await peer.transport.send({ ...peer.request(1, 'RSET'), deafMs: RESTART_MS });
      for (const axis of this.#controller.axes) this.#controller.forgetZero(axis);
      await peer.transport.findBaudRate(peer, rate, peer.request(1, 'STAT'));
      // A port that has no rate reaches the card either way, and then only its reply or its banner shows the restart.
      const hasRestarted = line.canSetBaudRate || frame !== undefined || driver.restartsSeen !== restartsSeen;
      if (peer.baudRate === rate && hasRestarted && (await hasRate())) return;
      if (tries >= line.attempts) throw new CommandError(`${peer.label} did not change to ${rate} baud`, context);
    }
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
    if (name === 'RSET') for (const each of this.#controller.axes) this.#controller.forgetZero(each);
    const deafMs = name === 'RSET' ? RESTART_MS : undefined;
    const { frame, context } = await peer.transport.send({ ...peer.request(axis, name, parameters), deafMs });
    if (frame) return [];
    throw NoReplyError.inDoubt(peer.label, context);
  }

  async #levels(): Promise<number> {
    return (await this.#driver.get('RDIO', 1)) % 2 ** TERMINALS.length;
  }

  #drive(bits: number): Promise<void> {
    return this.#driver.write(1, 'WDIO', [bits], async () => (await this.#levels()) === bits);
  }
}
