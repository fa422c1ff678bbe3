import type { InputSpec } from '../board/model.js';
import { UsageError } from '../errors.js';
import type { Axis } from '../mechanism/axis.js';
import { unknownName } from '../text/suggest.js';

/** A level, volts (or a count), or `auto` to hand the input back to the mechanism. */
export type InputDrive = 'low' | 'high' | 'auto' | number;

export const LOGIC_VOLTS = 3.3;
const indexes = new WeakMap<readonly InputSpec[], Map<string, InputSpec>>();

function namesOf(spec: InputSpec): string[] {
  return [spec.name, ...(spec.aliases ?? [])];
}

export function findInput(specs: readonly InputSpec[], name: string): InputSpec {
  let index = indexes.get(specs);
  if (!index) {
    index = new Map(specs.flatMap((spec) => namesOf(spec).map((alias) => [alias, spec] as const)));
    indexes.set(specs, index);
  }
  const spec = index.get(name) ?? index.get(name.toLowerCase());
  if (!spec) throw new UsageError(unknownName('input', name, [...index.keys()]));
  return spec;
}

/** A board's input pins. A fault outranks the user, who outranks the mechanism. */
export class Inputs {
  private driven: Map<InputSpec, number> | undefined;
  private stuck: Map<InputSpec, number> | undefined;

  constructor(
    private readonly specs: readonly InputSpec[],
    private readonly axes: readonly Axis[],
    private readonly onChange: (name: string) => void,
  ) {}

  read(name: string): number {
    return this.levelOf(findInput(this.specs, name));
  }

  levels(): Record<string, number> {
    return Object.fromEntries(this.specs.map((spec) => [spec.name, this.levelOf(spec)]));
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

  sensorChanged(axis: Axis, end: 'lower' | 'upper'): void {
    const number = this.axes.indexOf(axis) + 1;
    for (const spec of this.specs) {
      const { sensor } = spec;
      const wired = sensor?.axis === number && (sensor.end === end || sensor.end === 'either');
      if (wired && !this.driven?.has(spec) && !this.stuck?.has(spec)) this.onChange(spec.name);
    }
  }

  private override(layer: Map<InputSpec, number>, drives: Readonly<Record<string, InputDrive>>): void {
    const changes = Object.entries(drives).map(([name, drive]) => {
      const spec = findInput(this.specs, name);
      const level = drive === 'low' ? 0 : drive === 'high' ? (spec.high ?? LOGIC_VOLTS) : drive;
      if (level !== 'auto' && !Number.isFinite(level))
        throw new UsageError(`input ${spec.name} takes "low", "high", "auto" or a number`);
      return { spec, level, before: this.levelOf(spec) };
    });
    for (const { spec, level } of changes) {
      if (level === 'auto') layer.delete(spec);
      else layer.set(spec, level);
    }
    for (const { spec, before } of changes) if (this.levelOf(spec) !== before) this.onChange(spec.name);
  }

  private levelOf(spec: InputSpec): number {
    const forced = this.stuck?.get(spec) ?? this.driven?.get(spec);
    if (forced !== undefined) return forced;
    const turnedBy = spec.wiper && this.axes[spec.wiper.axis - 1];
    if (spec.wiper && turnedBy) {
      const share = turnedBy.physical / turnedBy.stepsPerCount / spec.wiper.fullScale;
      return Math.min(1, Math.max(0, share)) * (spec.high ?? LOGIC_VOLTS);
    }
    const axis = spec.sensor && this.axes[spec.sensor.axis - 1];
    if (!spec.sensor || !axis) return spec.idle ?? 0;
    const { end } = spec.sensor;
    const tripped = end === 'either' ? axis.isTripped('lower') || axis.isTripped('upper') : axis.isTripped(end);
    return tripped === (axis.setup.sensors === 'active-high') ? (spec.high ?? LOGIC_VOLTS) : 0;
  }
}
