import { traceMethods, withCallSite } from './call-site.js';
import { checkDetectOptions, type DetectOptions, type FoundBoard, findBoards } from './detect.js';
import { DT_BAUD_RATE } from './dt/peer.js';
import { DIALECTS } from './dt/tables.js';
import { ArgumentError } from './errors.js';
import { Families } from './families.js';
import { startTogether } from './joint-start.js';
import { KTA_BAUD_RATE, KtaChannel } from './kta/channel.js';
import { type DeviceContext, type DeviceOptions, type Devices, FACTORIES, type Model } from './models.js';
import { refOf } from './motion/axis.js';
import { type AxisMove, moveTogether, type TogetherOptions } from './motion/together.js';
import { openPort, type Target } from './ports/open.js';
import { type BusEvents, type ConnectOptions, checkOptions, Line } from './wire/line.js';
import type { Peer } from './wire/request.js';

type Listener<Event extends keyof BusEvents> = (...values: BusEvents[Event]) => void;

function keyOf(model: Model, address = 1): string {
  return `${model in DIALECTS ? 'dt' : model} ${address}`;
}

/** One port, and the boards on it. */
export class Bus implements AsyncDisposable {
  static {
    traceMethods(Bus);
  }

  readonly #line: Line;
  readonly #context: DeviceContext;
  readonly #devices = new Map<string, { readonly device: Devices[Model]; readonly options: object }>();

  constructor(line: Line, baudRate: DeviceContext['baudRate']) {
    this.#line = line;
    this.#context = { families: new Families(line), baudRate };
  }

  get isOpen(): boolean {
    return this.#line.isOpen;
  }

  /** Sends nothing. The same address always gives the same object. */
  device<Name extends Model>(model: Name, options: DeviceOptions[Name] = {}): Devices[Name] {
    if (!Object.hasOwn(FACTORIES, model)) {
      throw new ArgumentError(`There is no model "${model}"; choose from ${Object.keys(FACTORIES).join(', ')}`);
    }
    const { address = 1, ...rest } = options;
    const key = keyOf(model, address);
    const known = this.#devices.get(key) ?? { device: FACTORIES[model](this.#context, options), options: rest };
    this.#devices.set(key, known);
    const isChanged = ([name, value]: [string, unknown]): boolean =>
      Boolean(value) && Reflect.get(known.options, name) !== value;
    if (known.device.model !== model || Object.entries(rest).some(isChanged)) {
      const first = `${known.device.model} ${JSON.stringify(known.options)}`;
      throw new ArgumentError(`Address ${address} is already in use on this bus, as ${first}`, { address });
    }
    return known.device as Devices[Name];
  }

  /** Starts axes as nearly together as their boards allow, and waits for all. If one fails, the others stop. */
  async moveTogether(moves: readonly AxisMove[], options: TogetherOptions = {}): Promise<void> {
    if (moves.some(([axis]) => refOf(axis).controller.driver.line !== this.#line)) {
      throw new ArgumentError('Every axis must be on this bus');
    }
    await moveTogether(moves, options, startTogether);
  }

  /** Stops every device that this connection has made, ahead of all else. One that fails does not hold up the others. */
  async stopAll(): Promise<void> {
    const stops = await Promise.allSettled([...this.#devices.values()].map(({ device }) => device.stop()));
    for (const stop of stops) if (stop.status === 'rejected') throw stop.reason;
  }

  /**
   * Finds the boards on this connection, by queries that move and change nothing, and gives a device for each, set to the
   * rate and mode in which it answered. A DT board whose identity names none of the models is left out.
   */
  async detect(options: DetectOptions = {}): Promise<Devices[Model][]> {
    checkDetectOptions(options);
    const { families, baudRate } = this.#context;
    // A connection that was given a rate or a stream keeps to it, and to those that its devices have changed to.
    const isFixed = baudRate(DT_BAUD_RATE) === baudRate(KTA_BAUD_RATE);
    const inUse = [...this.#devices.values()].map(({ device }) => peerOf(device).baudRate);
    const fixedRates = [...new Set([baudRate(DT_BAUD_RATE), ...inUse])];
    const baudRates = options.baudRates ?? (isFixed ? fixedRates : undefined);
    const exhaustive = options.exhaustive ?? (baudRates === fixedRates || undefined);
    const found = await findBoards(families, { ...options, exhaustive }, baudRates);
    return [...new Set(found.flatMap((board) => this.#adopt(board) ?? []))];
  }

  on<Event extends keyof BusEvents>(event: Event, listener: Listener<Event>): this {
    this.#line.events.on(event, listener as never);
    return this;
  }

  off<Event extends keyof BusEvents>(event: Event, listener: Listener<Event>): this {
    this.#line.events.off(event, listener as never);
    return this;
  }

  /** Rejects every call under way and closes the port. It does not stop the motors. */
  close(): Promise<void> {
    return this.#line.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #adopt({ model, address, baudRate, checksum }: FoundBoard): Devices[Model] | undefined {
    const known = this.#devices.get(keyOf(model ?? 'ezhr17en', address))?.device;
    const device =
      known && (!model || known.model === model)
        ? known
        : model && this.device(model, { address, ...(checksum && { checksum }) });
    if (!device) return undefined;
    const peer = peerOf(device);
    peer.baudRate = baudRate;
    if (peer instanceof KtaChannel) peer.checksum = checksum ?? false;
    return device;
  }
}

function peerOf(device: Devices[Model]): Peer {
  return refOf(device.axis(1)).controller.driver.peer;
}

export async function openLine(target: Target, options: ConnectOptions): Promise<Line> {
  checkOptions(options);
  return new Line(await openPort(target, options.baudRate ?? DT_BAUD_RATE), options);
}

/** Opens a bus. A stream that is given belongs to the bus from then on, and is closed with it. */
export const connect = withCallSite(async function connect(target: Target, options: ConnectOptions = {}): Promise<Bus> {
  const line = await openLine(target, options);
  return new Bus(line, (usual) => options.baudRate ?? (typeof target === 'string' ? usual : undefined));
});
