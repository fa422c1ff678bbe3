import type { InputSpec } from '../board/model.js';
import type { Device } from '../device/device.js';
import type { PinChange } from './entries.js';
import type { Journal } from './journal.js';
import type { SegmentSink } from './motion-tape.js';
import { TIME } from './tape.js';

const PIN = 2;
const VALUE = 3;
const THRESHOLD = 4;
const DEVICE = 5;
export const PIN_WIDTH = 6;
/** Stands for the level of an input that follows a carriage, which changes all the time. */
const GLIDING = Number.POSITIVE_INFINITY;

/** Writes what happens at one board's axes and pins. The pins are numbered: inputs, outputs, power, and each axis's jam. */
export class DeviceJournal {
  /** The last value written, of the pins that have had one. */
  private levels: Map<number, number> | undefined;
  /** The last threshold written, of the inputs that have had one. */
  private thresholds: Map<number, number> | undefined;
  private hasMotion = false;

  constructor(
    private readonly journal: Journal,
    readonly device: Device,
    private readonly number: number,
    private readonly firstPinChannel: number,
    private readonly firstAxisChannel: number,
  ) {}

  get channelCount(): number {
    return this.powerPin + 1 + this.device.spec.axes.length;
  }

  /** The device is as a fresh rig has it. */
  started(): void {
    const { outputs } = this.device.spec.hardware;
    if (this.hasMotion) for (const [index, axis] of this.device.axes.entries()) this.motion(axis, index);
    if (!this.levels) return;
    for (const { name } of outputs) this.output(name, this.device.output(name));
    this.power(this.device.condition !== 'off');
    for (const index of this.device.spec.axes.keys()) this.jam(index + 1, false);
  }

  /** Firmware has started or stopped, and its pull-ups and thresholds with it. */
  firmwareChanged(): void {
    for (const [pin, { name }] of this.device.spec.hardware.inputs.entries())
      this.input(name, this.thresholds?.has(pin));
  }

  /** An axis, counted from 0, begins a segment. */
  motion(axis: { writeSegment(sink: SegmentSink): void }, index: number): void {
    this.hasMotion = true;
    const { motion, nowMs } = this.journal;
    axis.writeSegment(motion.sinkFor(nowMs, this.firstAxisChannel + index));
  }

  input(name: string, mayHaveNewThreshold = false): void {
    const { inputs } = this.device.spec.hardware;
    const pin = inputs.findIndex((input) => input.name === name);
    const value = this.device.inputs.isGliding(name) ? GLIDING : this.device.inputs.read(name);
    const isNew = this.changes(pin, value, inputs[pin]?.idle ?? 0);
    if (!isNew && !mayHaveNewThreshold) return;
    const threshold = this.device.threshold(name);
    if (!isNew && threshold === this.thresholds?.get(pin)) return;
    this.thresholds ??= new Map();
    this.thresholds.set(pin, threshold);
    this.write(pin, value, threshold);
  }

  output(name: string, value: number): void {
    const { inputs, outputs } = this.device.spec.hardware;
    const pin = inputs.length + outputs.findIndex((output) => output.name === name);
    if (this.changes(pin, value, 0)) this.write(pin, value, 0);
  }

  power(on: boolean): void {
    if (this.changes(this.powerPin, Number(on), 1)) this.write(this.powerPin, Number(on), 0);
  }

  jam(axis: number, jammed: boolean): void {
    if (this.changes(this.powerPin + axis, Number(jammed), 0)) this.write(this.powerPin + axis, Number(jammed), 0);
  }

  private get powerPin(): number {
    const { inputs, outputs } = this.device.spec.hardware;
    return inputs.length + outputs.length;
  }

  private changes(pin: number, value: number, atFirst: number): boolean {
    return value !== (this.levels?.get(pin) ?? atFirst);
  }

  private write(pin: number, value: number, threshold: number): void {
    this.levels ??= new Map();
    this.levels.set(pin, value);
    const { pins, nowMs } = this.journal;
    const at = pins.append(nowMs, this.firstPinChannel + pin);
    const { cells } = pins;
    cells[at + PIN] = pin;
    cells[at + VALUE] = value;
    cells[at + THRESHOLD] = threshold;
    cells[at + DEVICE] = this.number;
  }
}

function curveOf({ spec, inputs }: Device, { name, wiper }: InputSpec): PinChange['follows'] {
  const from = spec.wires?.find(({ input }) => input === name)?.from ?? { device: spec.id, axis: wiper?.axis ?? 1 };
  const points = inputs.curveOf(name);
  return points && 'axis' in from ? { ...from, points } : undefined;
}

export function pinChangeOf(row: Float64Array, devices: readonly DeviceJournal[]): PinChange {
  const { device } = devices[row[DEVICE] as number] as DeviceJournal;
  const { id, hardware } = device.spec;
  const pin = row[PIN] as number;
  const change = { timeMs: row[TIME] as number, device: id, value: row[VALUE] as number };
  const input = hardware.inputs[pin];
  const curve = input && change.value === GLIDING ? { value: 0, follows: curveOf(device, input) } : undefined;
  if (input) return { ...change, kind: 'input', name: input.name, threshold: row[THRESHOLD], ...curve };
  const output = hardware.outputs[pin - hardware.inputs.length];
  if (output) return { ...change, kind: 'output', name: output.name };
  const axis = pin - hardware.inputs.length - hardware.outputs.length;
  return axis === 0 ? { ...change, kind: 'power', name: '' } : { ...change, kind: 'jam', name: String(axis) };
}
