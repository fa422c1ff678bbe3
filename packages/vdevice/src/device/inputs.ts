import type { InputSpec } from '../board/model.js';
import type { Band } from '../board/motor.js';
import { UsageError } from '../errors.js';
import { axisLabel } from '../mechanism/axis-notes.js';
import type { Carriage } from '../mechanism/carriage.js';
import type { Machine } from '../mechanism/machine.js';
import type { End } from '../mechanism/sensor.js';
import type { NoteKind } from '../notes/kinds.js';
import type { DeviceSpec } from '../rig/rig.js';
import { unknownName } from '../text/suggest.js';
import { Glide } from '../wiring/glide.js';
import type { OutputWire, WireEnd } from '../wiring/output-wires.js';

/** A level, volts (or a count), or `auto` to hand the input back to its wire, sensor or pull-up. */
export type InputDrive = 'low' | 'high' | 'auto' | number;

export const LOGIC_VOLTS = 3.3;
const indexes = new WeakMap<readonly InputSpec[], Map<string, InputSpec>>();

function namesOf(spec: InputSpec): string[] {
  return [spec.name, ...(spec.aliases ?? [])];
}

function indexOf(specs: readonly InputSpec[]): ReadonlyMap<string, InputSpec> {
  let index = indexes.get(specs);
  if (!index) {
    index = new Map(specs.flatMap((spec) => namesOf(spec).map((alias) => [alias, spec] as const)));
    indexes.set(specs, index);
  }
  return index;
}

export function findInput(specs: readonly InputSpec[], name: string): InputSpec {
  const index = indexOf(specs);
  const spec = index.get(name) ?? index.get(name.toLowerCase());
  if (!spec) throw new UsageError(unknownName('input', name, [...index.keys()]));
  return spec;
}

/** The device whose inputs these are. */
export interface InputsOwner {
  inputChanged(name: string): void;
  /** An input that follows a carriage has left its band. The journal has that in the carriage's path. */
  inputGlided(name: string): void;
  /** The user or a fault has taken an input over, or let it go. Its level may be the same. */
  inputOverridden(name: string): void;
  threshold(name: string): number;
  note(text: string, kind: NoteKind): void;
}

function endsOf({ end }: NonNullable<InputSpec['sensor']>): End[] {
  return end === 'either' ? ['lower', 'upper'] : [end];
}

/** A board's input pins. A fault outranks the user, who outranks a wire, which replaces a sensor or a pull-up. */
export class Inputs implements WireEnd {
  private readonly specs: readonly InputSpec[];
  private readonly index: ReadonlyMap<string, InputSpec>;
  private readonly carriages: readonly Carriage[];
  private driven: Map<InputSpec, number> | undefined;
  private stuck: Map<InputSpec, number> | undefined;
  private sources: Map<InputSpec, Glide | OutputWire> | undefined;
  private pulls: Map<InputSpec, number> | undefined;
  private warnedOfNoSensor: Set<InputSpec> | undefined;

  constructor(
    { id, hardware, wires = [], given }: DeviceSpec,
    machine: Machine,
    private readonly owner: InputsOwner,
  ) {
    this.specs = hardware.inputs;
    this.index = indexOf(this.specs);
    this.carriages = machine.carriagesOf(id);
    for (const [index, carriage] of this.carriages.entries())
      carriage.onSensor = (end) => this.sensorChanged(index + 1, end);
    for (const wire of wires) {
      const { from, input, points } = wire;
      const spec = this.find(input);
      const carriage = 'axis' in from ? machine.carriagesOf(from.device)[from.axis - 1] : undefined;
      const outputWire = machine.outputWires.find(wire);
      if (outputWire) outputWire.end = this;
      const threshold = (): number => owner.threshold(input);
      this.connect(
        spec,
        carriage && points ? new Glide(carriage, points, threshold, () => this.glided(spec)) : outputWire,
      );
    }
    for (const spec of this.specs) if (!this.sources?.has(spec)) this.connect(spec, this.wiperOf(spec));
    if (given?.inputs) this.driven = new Map(this.levelsIn(given.inputs).filter(isDriven));
  }

  read(name: string): number {
    return this.levelOf(this.find(name));
  }

  levels(): Record<string, number> {
    return Object.fromEntries(this.specs.map((spec) => [spec.name, this.levelOf(spec)]));
  }

  /** Whether its level now follows a carriage. */
  isGliding(name: string): boolean {
    const spec = this.find(name);
    return this.sources?.get(spec) instanceof Glide && !this.isOverridden(spec);
  }

  /** The points of the wire or the potentiometer that makes it follow a carriage. */
  curveOf(name: string): Glide['points'] | undefined {
    const source = this.sources?.get(this.find(name));
    return source instanceof Glide ? source.points : undefined;
  }

  drivenNames(): string[] {
    return [...(this.driven?.keys() ?? [])].map((spec) => spec.name);
  }

  /** Changes all at the same instant, or none if a name is wrong. */
  drive(drives: Readonly<Record<string, InputDrive>>): void {
    this.driven ??= new Map();
    this.override(this.driven, drives);
  }

  stick(name: string, drive: InputDrive): void {
    this.stuck ??= new Map();
    this.override(this.stuck, { [name]: drive });
  }

  /**
   * Whether a stuck input may be misleading the board about an axis, or with none given about any. A plain input is one
   * with no sensor or wire, which can block a move but cannot tell where a carriage is.
   */
  misleads(axis: number | undefined, countsPlainInputs = false): boolean {
    return [...(this.stuck ?? [])].some(([spec, level]) => {
      const { sensor } = spec;
      const isWrong = level !== this.trueLevelOf(spec);
      if (this.sources?.has(spec)) return isWrong;
      if (!sensor) return isWrong && countsPlainInputs;
      if (axis !== undefined && sensor.axis !== axis) return false;
      // A carriage may have passed right over a narrow flag.
      const setup = this.carriages[sensor.axis - 1]?.setup;
      return isWrong || endsOf(sensor).some((end) => (setup?.[`${end}Band`] ?? setup?.period) !== undefined);
    });
  }

  watch(name: string, band: Band): void {
    const source = this.sources?.get(this.find(name));
    if (source instanceof Glide) source.watch(band);
  }

  setPull(name: string, pull: 'up' | 'down'): void {
    const spec = this.find(name);
    this.pulls ??= new Map();
    this.pulls.set(spec, pull === 'up' ? (spec.high ?? LOGIC_VOLTS) : 0);
  }

  /** Forgets what firmware has set up. */
  losePower(): void {
    this.pulls = undefined;
    for (const source of this.sources?.values() ?? []) if (source instanceof Glide) source.forget();
  }

  /** Takes up the thresholds of a board that has just started. */
  reviewThresholds(): void {
    for (const source of this.sources?.values() ?? []) if (source instanceof Glide) source.review();
  }

  usesAsLimit(name: string): void {
    const spec = this.find(name);
    const { sensor } = spec;
    const setup = sensor && this.carriages[sensor.axis - 1]?.setup;
    if (!sensor || !setup || this.isOverridden(spec) || this.sources?.has(spec)) return;
    if (this.warnedOfNoSensor?.has(spec) || endsOf(sensor).some((end) => setup[end] !== null || setup[`${end}Open`]))
      return;
    this.warnedOfNoSensor = (this.warnedOfNoSensor ?? new Set()).add(spec);
    const [end] = endsOf(sensor);
    this.note(
      `limits are on, and the rig gives ${axisLabel(sensor.axis, setup)} no ${end} sensor, so that limit reads as an untripped sensor would; on the bench an input with nothing on it may block the move. Give the axis "${end}" a position, or "${end}: open"`,
      'no-limit-sensor',
    );
  }

  /** A sensor, or a wire from an output, has changed. */
  inputChanged(name: string): void {
    if (!this.isOverridden(this.find(name))) this.owner.inputChanged(name);
  }

  note(text: string, kind: NoteKind): void {
    this.owner.note(text, kind);
  }

  private find(name: string): InputSpec {
    return this.index.get(name) ?? findInput(this.specs, name);
  }

  private glided(spec: InputSpec): void {
    if (!this.isOverridden(spec)) this.owner.inputGlided(spec.name);
  }

  private connect(spec: InputSpec, source: Glide | OutputWire | undefined): void {
    if (source) this.sources = (this.sources ?? new Map()).set(spec, source);
  }

  private wiperOf(spec: InputSpec): Glide | undefined {
    const { wiper, high = LOGIC_VOLTS } = spec;
    const carriage = wiper && this.carriages[wiper.axis - 1];
    if (!wiper || !carriage) return undefined;
    const fullScale = [wiper.fullScale * carriage.setup.stepsPerCount, high] as const;
    const points = wiper.fullScale > 0 ? ([[0, 0], fullScale] as const) : ([fullScale, [0, 0]] as const);
    return new Glide(carriage, points, undefined, () => this.glided(spec));
  }

  private sensorChanged(axis: number, end: End): void {
    for (const spec of this.specs) {
      const { sensor } = spec;
      const isIts = sensor?.axis === axis && (sensor.end === end || sensor.end === 'either');
      if (isIts && !this.sources?.has(spec)) this.inputChanged(spec.name);
    }
  }

  private isOverridden(spec: InputSpec): boolean {
    return (this.stuck?.has(spec) || this.driven?.has(spec)) ?? false;
  }

  private levelsIn(drives: Readonly<Record<string, InputDrive>>): [InputSpec, number | 'auto'][] {
    return Object.entries(drives).map(([name, drive]) => {
      const spec = this.find(name);
      const level = drive === 'low' ? 0 : drive === 'high' ? (spec.high ?? LOGIC_VOLTS) : drive;
      if (level !== 'auto' && !Number.isFinite(level))
        throw new UsageError(`input ${spec.name} takes "low", "high", "auto" or a number`);
      return [spec, level];
    });
  }

  private override(layer: Map<InputSpec, number>, drives: Readonly<Record<string, InputDrive>>): void {
    const changes = this.levelsIn(drives).map(([spec, level]) => ({ spec, level, before: this.levelOf(spec) }));
    for (const { spec, level } of changes) {
      if (level === 'auto') layer.delete(spec);
      else layer.set(spec, level);
    }
    for (const { spec, level, before } of changes) {
      // A band that the board asked for may have run out unheard, so it must look again even at the same level.
      const resumesGliding = level === 'auto' && this.sources?.get(spec) instanceof Glide;
      if (resumesGliding || this.levelOf(spec) !== before) this.owner.inputChanged(spec.name);
      else this.owner.inputOverridden(spec.name);
    }
  }

  private levelOf(spec: InputSpec): number {
    return this.stuck?.get(spec) ?? this.trueLevelOf(spec);
  }

  private trueLevelOf(spec: InputSpec): number {
    const level = this.driven?.get(spec) ?? this.sources?.get(spec)?.level;
    if (level !== undefined) return level;
    const { sensor, high = LOGIC_VOLTS } = spec;
    const carriage = sensor && this.carriages[sensor.axis - 1];
    if (!sensor || !carriage) return this.pulls?.get(spec) ?? spec.idle ?? 0;
    const { setup } = carriage;
    const hasLower = sensor.end !== 'upper';
    const hasUpper = sensor.end !== 'lower';
    const isSensed = (hasLower && setup.lower !== null) || (hasUpper && setup.upper !== null);
    if (!isSensed && ((hasLower && setup.lowerOpen) || (hasUpper && setup.upperOpen)))
      return this.pulls?.get(spec) ?? spec.open ?? high;
    const tripped = (hasLower && carriage.isTripped('lower')) || (hasUpper && carriage.isTripped('upper'));
    return tripped === (setup.sensors === 'active-high') ? high : 0;
  }
}

function isDriven(entry: [InputSpec, number | 'auto']): entry is [InputSpec, number] {
  return entry[1] !== 'auto';
}
