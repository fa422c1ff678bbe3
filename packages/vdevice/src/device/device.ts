import type { Segment } from '@vbus/core-motion';
import type { Board, BoardReport, EepromContents } from '../board/board.js';
import type { Clock } from '../clock/clock.js';
import { messageOf, NotFoundError, originOf } from '../errors.js';
import type { Events } from '../events.js';
import type { DeviceJournal } from '../journal/device-journal.js';
import type { Journal } from '../journal/journal.js';
import type { Axis, AxisOwner } from '../mechanism/axis.js';
import type { AxisNote } from '../mechanism/axis-notes.js';
import type { Machine } from '../mechanism/machine.js';
import type { Stretch } from '../mechanism/stretch.js';
import type { Cause } from '../notes/blame.js';
import type { NoteKind } from '../notes/kinds.js';
import type { Notebook } from '../notes/notebook.js';
import type { DeviceSpec } from '../rig/rig.js';
import { unknownName } from '../text/suggest.js';
import type { Wire } from '../wire/wire.js';
import { type AxisState, announceMotion, mountAxes, parkAxes, stateOf } from './axes.js';
import { Context } from './context.js';
import { loaded, overriddenNote, toStore } from './eeprom.js';
import { findInput, type InputDrive, Inputs, type InputsOwner, LOGIC_VOLTS } from './inputs.js';

export type PowerState = 'off' | 'on' | 'cycle';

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
  /** The same as plain data, which can be saved as JSON. */
  segment(axis: number): Segment;
  /** Whether the axis's present motion has no end, so that only a command, a limit or a power cut will stop it. */
  runsWithoutEnd(axis: number): boolean;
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
  readonly machine: Machine;
  readonly notes: Notebook;
  readonly journal?: Journal;
  readonly store: EepromStore | undefined;
}

type Firmware =
  | { readonly kind: 'off' }
  | { readonly kind: 'running'; readonly board: Board }
  | { readonly kind: 'crashed'; readonly reason: string };

const OFF: Firmware = { kind: 'off' };

/** What follows an `await` runs outside board time, and what it throws would end the whole process. */
function synchronous<Result>(result: Result): Result {
  if (!(result instanceof Promise)) return result;
  result.catch(() => undefined);
  throw new Error("a board's methods cannot be async; wait with context.after");
}

/** A board with its power, EEPROM, pins and motors. */
export class Device implements VirtualDevice, AxisOwner, InputsOwner {
  axes: readonly Axis[] = [];
  /** Made by `start`. */
  inputs!: Inputs;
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
    this.eeprom = loaded(spec.eeprom, world.store?.load(spec));
    this.journal = world.journal?.follow(this);
  }

  get condition(): Firmware['kind'] {
    return this.firmware.kind;
  }

  /** Joins the board to the machine and starts it, as a fresh rig has them. The clock must hold none of its timers. */
  start(): void {
    const { spec, world } = this;
    this.firmware = OFF;
    this.outputs = undefined;
    if (!world.store) this.eeprom = loaded(spec.eeprom, undefined);
    const overridden = overriddenNote(spec.eeprom, this.eeprom);
    if (overridden) this.note(overridden, 'programs-overridden');
    this.axes = mountAxes(spec, world, this);
    this.inputs = new Inputs(spec, world.machine, this);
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
      axes: this.axes.map(stateOf),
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

  restart(): void {
    this.stopFirmware(OFF);
    this.powerUp(false);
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
    return this.axis(axis).stretch().detached();
  }

  segment(axis: number): Segment {
    return this.axis(axis).stretch().segment();
  }

  runsWithoutEnd(axis: number): boolean {
    return this.axis(axis).endless;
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
    this.world.machine.outputWires.outputChanged(this.spec.id, name, value);
    this.world.events.emit('output', { timeMs: this.world.clock.nowMs, device: this.spec.id, name, value });
  }

  inputOverridden(name: string): void {
    this.journal?.input(name);
  }

  thresholdChanged(name: string): void {
    this.journal?.input(findInput(this.spec.hardware.inputs, name).name, true);
  }

  setPull(name: string, pull: 'up' | 'down'): void {
    this.inputs.setPull(name, pull);
    this.journal?.input(findInput(this.spec.hardware.inputs, name).name);
  }

  writeEeprom(contents: EepromContents): void {
    this.eeprom = { ...contents };
    try {
      this.world.store?.save(this.spec, toStore(this.spec.eeprom, this.eeprom));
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

  inputChanged(name: string): void {
    this.journal?.input(name);
    this.inputGlided(name);
  }

  inputGlided(name: string): void {
    this.call((board) => board.inputChanged?.(name));
  }

  stretchBegan(axis: Axis, isImplied = false): void {
    if (!isImplied) this.journal?.motion(axis, axis.number - 1);
    if (this.world.events.isMotionHeard) announceMotion(this.world.events, this.spec.id, axis);
  }

  noteAxis({ number }: Axis, [text, kind]: AxisNote): void {
    if (kind === 'jammed') this.bus.blame.carriageDisplaced(this, number);
    this.note(text, kind, { axis: number });
  }

  private powerUp(freshRig: boolean): void {
    this.baudRate = this.spec.hardware.baudRate;
    try {
      if (freshRig) parkAxes(this.spec.model, this.axes, this.eeprom);
      const board = synchronous(this.spec.model.powerUp(new Context(this, this.world.clock, freshRig)));
      if (typeof board?.receive !== 'function') throw new Error('powerUp must return a board, with a receive method');
      this.firmware = { kind: 'running', board };
      this.inputs.reviewThresholds();
      this.journal?.firmwareChanged();
    } catch (error) {
      this.fail(error);
    }
  }

  private shutDown(next: Firmware): void {
    this.bus.silence(this);
    this.stopFirmware(next);
  }

  private stopFirmware(next: Firmware): void {
    this.firmware = next;
    this.world.clock.cancelAll(this);
    for (const axis of this.axes) axis.losePower();
    this.inputs.losePower();
    this.journal?.firmwareChanged();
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
