import type { Board, BoardReport, EepromContents } from '../board/board.js';
import type { Clock } from '../clock/clock.js';
import { messageOf, NotFoundError, originOf } from '../errors.js';
import type { Events } from '../events.js';
import type { DeviceJournal } from '../journal/device-journal.js';
import type { Journal } from '../journal/journal.js';
import { Axis, type AxisOwner } from '../mechanism/axis.js';
import type { AxisSample, Stretch } from '../mechanism/stretch.js';
import type { Cause } from '../notes/blame.js';
import type { NoteKind } from '../notes/kinds.js';
import type { Notebook } from '../notes/notebook.js';
import type { DeviceSpec } from '../rig/rig.js';
import { unknownName } from '../text/suggest.js';
import type { Wire } from '../wire/wire.js';
import { Context } from './context.js';
import { findInput, type InputDrive, Inputs, LOGIC_VOLTS } from './inputs.js';

export type PowerState = 'off' | 'on' | 'cycle';

export interface AxisState extends AxisSample {
  readonly moving: boolean;
  readonly jammed: boolean;
  readonly encoder: number;
  /** Motor steps that the carriage has missed, by a jam, a stop or a push, since the counter was last set. */
  readonly lost: number;
}

export interface DeviceState extends BoardReport {
  readonly id: string;
  readonly model: string;
  readonly address: number | null;
  readonly bus: string;
  readonly powered: boolean;
  readonly baudRate: number;
  readonly axes: readonly AxisState[];
  /** In volts, or counts. */
  readonly inputs: Readonly<Record<string, number>>;
  /** The inputs that the user drives, where the others follow the mechanism. */
  readonly driven: readonly string[];
  readonly outputs: Readonly<Record<string, number>>;
}

/** The physical world around one board. Axes count from 1. */
export interface VirtualDevice {
  readonly spec: DeviceSpec;
  state(): DeviceState;
  setInputs(drives: Readonly<Record<string, InputDrive>>): void;
  setPower(state: PowerState): void;
  setJammed(axis: number, jammed: boolean): void;
  /** Moves the carriage by hand, in motor steps, without the board's counter knowing. */
  push(axis: number, steps: number): void;
  stretch(axis: number): Stretch;
  /** The volts above which the board now reads an input as high. */
  threshold(input: string): number;
}

/** Keeps EEPROMs beyond the life of a simulation. */
export interface EepromStore {
  load(device: DeviceSpec): EepromContents | undefined;
  /** Returns only once the contents are safe, and throws if they are not. */
  save(device: DeviceSpec, contents: EepromContents): void;
}

export interface Surroundings {
  readonly clock: Clock;
  readonly events: Events;
  readonly notes: Notebook;
  readonly journal?: Journal;
  readonly store: EepromStore | undefined;
}

type Firmware =
  | { readonly kind: 'off' }
  | { readonly kind: 'running'; readonly board: Board }
  | { readonly kind: 'crashed'; readonly reason: string };

const OFF: Firmware = { kind: 'off' };
const NO_INPUTS = new Inputs([], [], () => undefined);

/** What follows an `await` runs outside board time, and what it throws would end the whole process. */
function synchronous<Result>(result: Result): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new Error("a board's methods cannot be async; wait with context.after");
}

/** A board with its power, EEPROM, pins and mechanism. */
export class Device implements VirtualDevice, AxisOwner {
  axes: readonly Axis[] = [];
  inputs = NO_INPUTS;
  eeprom: EepromContents;
  baudRate: number;
  private outputs: Map<string, number> | undefined;
  private firmware: Firmware = OFF;
  private readonly journal: DeviceJournal | undefined;

  constructor(
    readonly spec: DeviceSpec,
    readonly bus: Wire,
    private readonly world: Surroundings,
  ) {
    this.baudRate = spec.hardware.baudRate;
    this.eeprom = world.store?.load(spec) ?? {};
    this.journal = world.journal?.follow(this);
  }

  get condition(): Firmware['kind'] {
    return this.firmware.kind;
  }

  /** Builds the mechanism and starts the board, as a fresh rig has them. The clock must hold none of its timers. */
  start(): void {
    const { spec, world } = this;
    this.axes = spec.axes.map((setup) => new Axis(setup, world.clock, this));
    this.inputs = new Inputs(spec.hardware.inputs, this.axes, (name) => {
      this.journal?.input(name);
      this.call((board) => board.inputChanged?.(name));
    });
    this.outputs = undefined;
    this.firmware = OFF;
    if (!world.store) this.eeprom = {};
    this.powerUp(true);
    this.journal?.started();
  }

  state(): DeviceState {
    const { spec, firmware } = this;
    const report = this.call((board) => board.report?.() ?? { ready: true });
    return {
      id: spec.id,
      model: spec.model.name,
      address: spec.address ?? null,
      bus: this.bus.spec.name,
      powered: firmware.kind !== 'off',
      baudRate: this.baudRate,
      axes: this.axes.map((axis) => ({
        position: axis.position,
        physical: Math.round(axis.physical) + 0,
        velocity: axis.state.velocity + 0,
        moving: axis.moving,
        jammed: axis.jammed,
        encoder: axis.encoder,
        lost: axis.lost,
      })),
      inputs: this.inputs.levels(),
      driven: this.inputs.drivenNames(),
      outputs: Object.fromEntries(spec.hardware.outputs.map(({ name }) => [name, this.output(name)])),
      ...(report ?? { ready: false }),
      ...(firmware.kind === 'crashed' && { error: `crashed: ${firmware.reason}` }),
    };
  }

  setInputs(drives: Readonly<Record<string, InputDrive>>): void {
    this.inputs.drive(drives);
  }

  setPower(state: PowerState): void {
    if (state !== 'on' && this.firmware.kind === 'running') this.bus.blame.powerCut(this, this.firmware.board);
    if (state !== 'on') this.shutDown(OFF);
    if (state !== 'on') this.journal?.power(false);
    if (state !== 'off') this.journal?.power(true);
    if (state !== 'off' && this.firmware.kind === 'off') this.powerUp(false);
  }

  setJammed(axis: number, jammed: boolean): void {
    this.axis(axis).setJammed(jammed);
    this.journal?.jam(axis, jammed);
  }

  push(axis: number, steps: number): void {
    const pushed = this.axis(axis);
    this.bus.blame.carriageDisplaced(this, axis);
    pushed.push(steps);
  }

  stretch(axis: number): Stretch {
    return this.axis(axis).stretch();
  }

  axis(number: number): Axis {
    const axis = this.axes[number - 1];
    if (!axis)
      throw new NotFoundError(`${this.spec.id} has no axis ${number}: it has ${this.axes.length}, counted from 1`);
    return axis;
  }

  receive(bytes: Uint8Array): void {
    this.call((board) => board.receive(bytes));
  }

  isAddressedBy(command: Uint8Array): boolean {
    return this.call((board) => board.isAddressedBy?.(command) ?? true) ?? false;
  }

  threshold(input: string): number {
    const { name, high = LOGIC_VOLTS } = findInput(this.spec.hardware.inputs, input);
    return this.call((board) => board.threshold?.(name)) ?? high / 2;
  }

  output(name: string): number {
    return this.outputs?.get(name) ?? 0;
  }

  setOutput(name: string, value: number): void {
    const { outputs } = this.spec.hardware;
    if (!outputs.some((output) => output.name === name))
      throw new RangeError(
        unknownName(
          'output',
          name,
          outputs.map((output) => output.name),
        ),
      );
    if (value === this.output(name)) return;
    this.outputs ??= new Map();
    this.outputs.set(name, value);
    this.journal?.output(name, value);
    this.world.events.emit('output', { timeMs: this.world.clock.nowMs, device: this.spec.id, name, value });
  }

  writeEeprom(contents: EepromContents): void {
    this.eeprom = { ...contents };
    try {
      this.world.store?.save(this.spec, this.eeprom);
    } catch (error) {
      this.note(
        `this store is in memory only, and will be lost when vbus ends: ${messageOf(error)}`,
        'state-not-saved',
      );
    }
  }

  note(text: string, kind: NoteKind, cause?: Cause): void {
    this.bus.note(text, kind, this, cause);
  }

  noteUnfinished(ended: boolean): void {
    this.call((board) => board.noteUnfinished?.(ended));
  }

  fail(error: unknown): void {
    const reason = messageOf(error);
    this.shutDown({ kind: 'crashed', reason });
    this.note(
      `the emulated board crashed, which is a bug in its model: ${reason}${originOf(error)}. Cycle its power to restart it`,
      'board-crashed',
    );
  }

  sensorChanged(axis: Axis, end: 'lower' | 'upper'): void {
    this.inputs.sensorChanged(axis, end);
  }

  stretchBegan(axis: Axis): void {
    const { events } = this.world;
    if (events.isHeard('stretch'))
      events.emit('stretch', { device: this.spec.id, axis: this.axes.indexOf(axis) + 1, stretch: axis.stretch() });
  }

  carriageHeld(axis: Axis, by: 'jam' | 'stop'): void {
    const number = this.axes.indexOf(axis) + 1;
    if (by === 'jam') this.bus.blame.carriageDisplaced(this, number);
    const cause =
      by === 'jam'
        ? 'is jammed; free it'
        : `is against its hard stop at ${Math.round(axis.physical)}; home it or move it back`;
    this.note(
      `the counter runs on, but the carriage of axis ${number} ${cause}`,
      by === 'jam' ? 'jammed' : 'hard-stop',
      { axis: number },
    );
  }

  private powerUp(freshRig: boolean): void {
    this.baudRate = this.spec.hardware.baudRate;
    try {
      const board = synchronous(this.spec.model.powerUp(new Context(this, this.world.clock, freshRig)));
      if (typeof board?.receive !== 'function') throw new Error('powerUp must return a board, with a receive method');
      this.firmware = { kind: 'running', board };
    } catch (error) {
      this.fail(error);
    }
  }

  private shutDown(next: Firmware): void {
    this.firmware = next;
    this.world.clock.cancelAll(this);
    this.bus.silence(this);
    for (const axis of this.axes) axis.losePower();
    for (const name of this.outputs?.keys() ?? []) this.setOutput(name, 0);
  }

  private call<Result>(action: (board: Board) => Result): Result | undefined {
    if (this.firmware.kind !== 'running') return undefined;
    try {
      return synchronous(action(this.firmware.board));
    } catch (error) {
      this.fail(error);
      return undefined;
    }
  }
}
