import { decodeStatus, ERROR, parseString, type Status } from '@vbus/proto-allmotion';
import { AbortError, ArgumentError, type ErrorContext, TimeoutError } from '../errors.js';
import { Axis, type AxisOptions } from '../motion/axis.js';
import { Controller, STILL_MS } from '../motion/controller.js';
import { type MoveOptions, withDeadline } from '../motion/deadline.js';
import { Device } from '../motion/device.js';
import { watch } from '../motion/watch.js';
import { checkString, type DtDriver, wholeOperand } from './driver.js';
import { type Build, Program } from './program.js';
import { type AxisSetting, type BoardSetting, checkSetting, type DtModel } from './tables.js';

export interface DtReply extends Status {
  readonly data: string;
}

/** An axis of a board that speaks DT. `Readable` names the settings that the board has a query for. */
export class DtAxis<Model extends DtModel, Readable extends string = AxisSetting<Model>> extends Axis {
  readonly #driver: DtDriver;

  constructor(driver: DtDriver, controller: Controller, axis: number, options?: AxisOptions) {
    super({ controller, axis }, options);
    this.#driver = driver;
  }

  /** Changes a setting, in the manual's units. The range is checked first. */
  async set(name: AxisSetting<Model>, value: number): Promise<void> {
    await this.#driver.set(checkSetting(this.#driver.peer.dialect, name, 'axis'), value, this.number);
  }

  async get(name: Readable): Promise<number> {
    return this.#driver.get(checkSetting(this.#driver.peer.dialect, name, 'axis'), this.number);
  }

  /** Sets the counter without moving. */
  async setPosition(position: number): Promise<void> {
    await this.#driver.set('z', this.toSteps(position), this.number);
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
    const { peer, strings, channel } = this.driver;
    await strings.once(`${checkString(peer.dialect, wholeOperand('b', baudRate), peer.address)}R`);
    peer.baudRate = baudRate;
    await channel.status();
  }

  /** Sends what follows the address, unchecked. A query is retried; anything else is never run twice. */
  async command(text: string): Promise<DtReply> {
    const { channel, strings, peer } = this.driver;
    // An unsendable string is refused before any exchange.
    peer.request(text);
    const parsed = parseString(peer.dialect, text);
    const name = parsed.kind === 'immediate' ? parsed.command.name : undefined;
    const { frame } = await (name === undefined || name === 'X'
      ? strings.once(text)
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

  /** Runs a program and waits for its end. A signal or timeout stops the board. */
  async run(build: Build<Model>, options: MoveOptions = {}): Promise<void> {
    const { driver, controller } = this;
    const text = `${this.program(build)}`;
    if (text === '') throw new ArgumentError('The program is empty, and a bare R would repeat the last one');
    await withDeadline(driver, `the program "${text}"`, options, async (owner) => {
      const { signal } = owner;
      controller.programs.add(owner);
      try {
        await controller.stopping;
        for (const axis of controller.axes) await controller.restoreSpeed(axis);
        const { context } = await driver.line.race(driver.strings.once(`${text}R`, signal), signal);
        driver.expectMotion([]);
        if (options.wait !== false) await this.#awaitEnd(context, options.timeoutMs, signal);
      } catch (error) {
        const isCalledOff = error instanceof AbortError || error instanceof TimeoutError;
        await Promise.allSettled([isCalledOff ? controller.stop() : controller.stopping]);
        throw error;
      } finally {
        controller.programs.delete(owner);
      }
    });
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
    await this.driver.apply(checkString(dialect, wholeOperand('s', slot) + program, address));
  }

  runStored(slot: number, options?: MoveOptions): Promise<void> {
    return this.run((program) => program.jump(slot), options);
  }

  erase(slot: number): Promise<void> {
    return this.store(slot, (program) => program);
  }

  async #awaitEnd(context: ErrorContext, timeoutMs: number | undefined, signal: AbortSignal): Promise<void> {
    const { driver } = this;
    const { channel, peer } = driver;
    const { badOperands } = channel;
    const status = await driver.untilReady(signal, timeoutMs !== undefined);
    if (status === undefined) {
      throw new TimeoutError(
        `${peer.label} is still running "${context.command}"; pass timeoutMs to wait longer`,
        context,
      );
    }
    const error = channel.badOperands === badOperands ? decodeStatus(status).error : ERROR.badOperand;
    if (error !== ERROR.none) throw channel.error(error, context);
    for (const axis of driver.axesOutlastingString) {
      await watch(driver, { axis, stillMs: STILL_MS, timed: timeoutMs !== undefined }, signal);
    }
  }
}
