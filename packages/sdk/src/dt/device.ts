import { decodeStatus, parseString, type Status } from '@vbus/proto-allmotion';
import { traceMethods } from '../call-site.js';
import { ArgumentError, CommandError, NoReplyError } from '../errors.js';
import { Axis, type AxisOptions, refOf } from '../motion/axis.js';
import { Controller } from '../motion/controller.js';
import type { MoveOptions } from '../motion/deadline.js';
import { Device } from '../motion/device.js';
import { checkString, type DtDriver, wholeOperand } from './driver.js';
import { type Build, Program } from './program.js';
import { runProgram } from './run-program.js';
import type { Started } from './strings.js';
import { type AxisSetting, type BoardSetting, checkSetting, type DtModel } from './tables.js';

export interface DtReply extends Status {
  readonly data: string;
}

/** An axis of a board that speaks DT. `Readable` names the settings that the board has a query for. */
export class DtAxis<Model extends DtModel, Readable extends string = AxisSetting<Model>> extends Axis {
  static {
    traceMethods(DtAxis);
  }

  readonly #controller: Controller;
  readonly #driver: DtDriver;

  constructor(driver: DtDriver, controller: Controller, axis: number, options?: AxisOptions) {
    super(controller, axis, options);
    this.#controller = controller;
    this.#driver = driver;
  }

  /** Changes a setting, by its plain name or its letter, in the manual's units. The range is checked first. */
  async set(name: AxisSetting<Model>, value: number): Promise<void> {
    await this.#controller.settings.set(checkSetting(this.#driver.peer.dialect, name, 'axis'), value, this.number);
  }

  async get(name: Readable): Promise<number> {
    return this.#controller.settings.get(checkSetting(this.#driver.peer.dialect, name, 'axis'), this.number);
  }

  /** Sets the counter without moving. */
  async setPosition(position: number): Promise<void> {
    await this.#controller.setPosition('z', refOf(this).range.checkPosition(position), this.number);
  }

  /** In counts. */
  encoder(): Promise<number> {
    return this.#driver.channel.number(this.#driver.axisCount === 1 ? '?8' : `aM${this.number}?8`);
  }
}

/** What every board of the DT language has: settings, programs and raw strings. */
export abstract class DtDevice<
  Model extends DtModel,
  Readable extends string = AxisSetting<Model>,
> extends Device<Model> {
  static {
    traceMethods(DtDevice);
  }

  protected readonly controller: Controller;

  constructor(
    model: Model,
    protected readonly driver: DtDriver,
  ) {
    const controller = new Controller(driver);
    super(model, controller);
    this.controller = controller;
  }

  axis(number: number, options?: AxisOptions): DtAxis<Model, Readable> {
    return new DtAxis(this.driver, this.controller, number, options);
  }

  /** The firmware's name and version. */
  identity(): Promise<string> {
    return this.driver.channel.text('&');
  }

  status(): Promise<Status> {
    return this.driver.channel.status();
  }

  /** Changes a setting of the whole board, in the manual's units. The range is checked first. */
  async set(name: BoardSetting<Model>, value: number): Promise<void> {
    await this.driver.set(checkSetting(this.driver.peer.dialect, name, 'board'), value, undefined);
  }

  /** Changes the board's rate, and then the rate at which it is addressed. */
  async setBaudRate(baudRate: number): Promise<void> {
    const { peer, channel, line } = this.driver;
    const text = checkString(peer.dialect, wholeOperand('b', baudRate), peer.address);
    await this.driver.ready();
    for (let tries = 1; ; tries++) {
      const context = await this.driver.strings.endContact(text);
      await channel.transport.findBaudRate(peer, baudRate, peer.syncQuery([]));
      // A damaged rate may be near enough to be understood.
      const held = channel.mayReadString ? await channel.runningString(text) : text;
      // This notes the string, by which a later restart shows.
      await this.driver.restarts();
      if (peer.baudRate === baudRate && (held === text || held === '')) return;
      if (tries >= line.attempts) throw new CommandError(`${peer.label} did not change to ${baudRate} baud`, context);
    }
  }

  /** Sends what follows the address, unchecked. A query is retried; anything else is never run twice. */
  async command(text: string): Promise<DtReply> {
    const { channel, strings, peer } = this.driver;
    // An unsendable string is refused before any exchange.
    peer.request(text);
    const parsed = parseString(peer.dialect, text);
    const name = parsed.kind === 'immediate' ? parsed.command.name : undefined;
    if (name === '?9' || (name === undefined && text.includes('s'))) strings.slots.clear();
    const { frame } = await (name === undefined || name === 'X'
      ? this.#sendRaw(text)
      : name === 'T'
        ? channel.transport.ask(peer.request(text), { urgent: true })
        : channel.query(text));
    return { ...decodeStatus(frame.status), data: frame.data };
  }

  /** Builds a program and checks it, without sending anything. */
  program(build: Build<Model>): Program<Model> {
    const program = build(new Program(this.driver.peer.dialect));
    checkString(this.driver.peer.dialect, `${program}`, this.address);
    return program;
  }

  /** Runs a program and waits for its end. If it fails, is aborted or times out, the board is stopped. */
  async run(build: Build<Model>, options: MoveOptions = {}): Promise<void> {
    const text = `${this.program(build)}`;
    if (text === '') throw new ArgumentError('The program is empty, and a bare R would repeat the last one');
    await runProgram(this.driver, this.controller, text, options);
  }

  /** Stores a program, and resolves after the second in which the board is deaf. Slot 0 runs at power-up. */
  async store(slot: number, build: Build<Model>): Promise<void> {
    const { dialect, address } = this.driver.peer;
    const program = this.program(build);
    const { length } = program.commands;
    if (length > dialect.maxStoredCommands) {
      const room = `a slot holds ${dialect.maxStoredCommands}; split it with jump()`;
      throw new ArgumentError(`The program has ${length} commands, and ${room}`, { address });
    }
    await this.driver.store(slot, `${program}`);
  }

  runStored(slot: number, options?: MoveOptions): Promise<void> {
    return this.run((program) => program.jump(slot), options);
  }

  erase(slot: number): Promise<void> {
    return this.store(slot, (program) => program);
  }

  async #sendRaw(text: string): Promise<Started> {
    const { driver } = this;
    const { strings, line, peer } = driver;
    this.controller.unreportedProgram = undefined;
    await driver.clearMarker();
    if (strings.displaced !== undefined && /^[RX ]+$/.test(text)) await driver.apply(strings.displaced, '');
    for (let tries = 0; tries < line.attempts; tries++) {
      const answer = await strings.once(text, undefined);
      if (answer?.damagedTo !== undefined) throw await driver.damaged(answer.damagedTo, answer.context);
      if (answer) return answer;
    }
    throw new NoReplyError(`${peer.label} keeps restarting, so "${text}" was not sent`, {
      address: peer.address,
      command: text,
    });
  }
}
