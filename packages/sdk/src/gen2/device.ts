import {
  type Command,
  decodeVersion,
  parseCommand,
  REGISTERS,
  type RegisterName,
  type RegisterRow,
  type Reply,
  type Status,
  SUBCLASSES,
  type Subclass,
} from '@vbus/proto-gen2';
import { traceMethods } from '../call-site.js';
import { ArgumentError, NoReplyError, requireListed } from '../errors.js';
import { Axis, type AxisOptions } from '../motion/axis.js';
import { Controller } from '../motion/controller.js';
import { Device } from '../motion/device.js';
import { type PlainName, settingName } from '../settings.js';
import { fits, refusal } from './channel.js';
import type { Gen2Driver, MotorRegister } from './driver.js';

export type WritableRegister = {
  [Name in RegisterName]: (typeof REGISTERS)[Name] extends { range: object } ? Name : never;
}[RegisterName];

/** The settings of a motor, by their plain names or those of their registers without the motor's number. */
export type Gen2Setting =
  PlainName<(typeof REGISTERS)[RegisterName]> | Exclude<Extract<MotorRegister, `setup_${string}`>, 'setup_limit'>;

const SETTINGS = Object.entries<RegisterRow>(REGISTERS).flatMap(([name, row]) =>
  row.motor === 1 && row.saved ? [[name.replace(/_1$/, ''), row] as const] : [],
);

function checkSetting(name: Gen2Setting): string {
  return settingName('Gen2 controller', 'axis setting', SETTINGS, name);
}

export interface Gen2Identity {
  readonly productId: number;
  readonly subclass: Subclass | undefined;
  readonly serialNumber: number;
  readonly firmware: string;
}

function checkRegister<Name extends RegisterName>(name: Name): Name {
  if (Object.hasOwn(REGISTERS, name)) return name;
  throw new ArgumentError(`A Gen2 controller has no register "${name}"; it has ${Object.keys(REGISTERS).join(' ')}`);
}

export class Gen2Axis extends Axis {
  static {
    traceMethods(Gen2Axis);
  }

  readonly #controller: Controller;
  readonly #driver: Gen2Driver;

  constructor(driver: Gen2Driver, controller: Controller, axis: number, options?: AxisOptions) {
    super(controller, axis, options);
    this.#driver = driver;
    this.#controller = controller;
  }

  /** Changes a setting, in the manual's units. The range is checked first. */
  async set(name: Gen2Setting, value: number): Promise<void> {
    await this.#controller.settings.set(checkSetting(name), value, this.number);
  }

  async get(name: Gen2Setting): Promise<number> {
    return this.#controller.settings.get(checkSetting(name), this.number);
  }

  status(): Promise<Status> {
    return this.#driver.status(this.number);
  }

  /** The highest position that the motor takes. */
  async travel(): Promise<number> {
    return (await this.#driver.travel(this.number)) / this.stepsPerUnit;
  }
}

/** A second-generation zoom and focus controller. */
export class Gen2Device extends Device<'gen2'> {
  static {
    traceMethods(Gen2Device);
  }

  readonly #driver: Gen2Driver;
  readonly #controller: Controller;

  constructor(driver: Gen2Driver) {
    const controller = new Controller(driver);
    super('gen2', controller);
    this.#driver = driver;
    this.#controller = controller;
  }

  axis(number: number, options?: AxisOptions): Gen2Axis {
    return new Gen2Axis(this.#driver, this.#controller, number, options);
  }

  async identity(): Promise<Gen2Identity> {
    const code = await this.read('productid_subclass');
    return {
      productId: await this.read('productid'),
      subclass: (Object.keys(SUBCLASSES) as Subclass[]).find((name) => SUBCLASSES[name] === code),
      serialNumber: await this.read('product_serialnum'),
      firmware: decodeVersion(await this.read('versionsw')).join('.'),
    };
  }

  async read(register: RegisterName): Promise<number> {
    return this.#driver.peer.read(checkRegister(register));
  }

  /** The range is checked first. An increment is never sent twice. */
  async write(register: WritableRegister, value: number): Promise<void> {
    await this.#run({ name: 'write', register: checkRegister(register), value });
  }

  /** A Gen2 controller has no outputs, so this always rejects. */
  async setOutput(name: never, _value: boolean): Promise<void> {
    requireListed('A Gen2 controller', 'output', name, []);
  }

  /** Keeps the setup registers over a power cycle. */
  async saveSetup(): Promise<void> {
    await this.#controller.save(() => this.#run({ name: 'savesetup' }));
  }

  /** Loads the factory setup, without saving it. */
  async defaultSetup(): Promise<void> {
    await this.#run({ name: 'defaultsetup' });
  }

  /** Sends a line such as `read 0x12`. */
  async command(text: string): Promise<Reply> {
    const parsed = parseCommand(text);
    if (!parsed.ok) throw new ArgumentError(`Cannot send "${text}": ${parsed.reason}`, { command: text });
    return this.#run(parsed.command);
  }

  async #run(command: Command): Promise<Reply> {
    const { peer } = this.#driver;
    if (command.name === 'write') this.#driver.noteWrite(command.register);
    const isIncrement = command.name === 'write' && command.register.includes('increment');
    if (!isIncrement && command.name !== 'programfirmware') return (await peer.ask(command)).frame;
    const { frame, context } = await peer.transport.send(peer.request(command));
    // The bootloader shows no prompt.
    if (command.name === 'programfirmware') return { kind: 'empty' };
    if (!frame) throw NoReplyError.inDoubt(peer.label, context);
    if (!fits(command, frame)) throw refusal(frame, context);
    return frame;
  }
}
