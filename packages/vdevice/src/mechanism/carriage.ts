// The rig's side of an axis: where the load really is, what holds it, and what senses it. It knows of no board.
import type { AxisSetup } from '../board/model.js';
import { type End, Sensor, sensorBand } from './sensor.js';

/** Something that reacts to where a carriage is: a sensor, or an input that follows it. */
export interface CarriageWatch {
  readonly hasNews: boolean;
  update(position: number, atRest: boolean): void;
  /** Whether it would change if the carriage were there. */
  changesAt(position: number): boolean;
  distanceToEdge(position: number, rising: boolean): number;
  tell(): void;
}

/** Whatever moves a carriage. */
export interface Mover {
  /** Where it has the carriage now, between steps. */
  readonly carriageNow: number;
  /** Solves the next crossing afresh. */
  watchesChanged(): void;
}

const FAR = Number.POSITIVE_INFINITY;

/** Fractions of a step, added up over many moves, must not leave a carriage a hair short of a sensor or a stop. */
export function snapped(steps: number): number {
  const whole = Math.round(steps);
  return Math.abs(steps - whole) < 1e-6 ? whole : steps;
}

/** Positions are in the steps in which the rig describes the axis. */
export class Carriage {
  /** Where it was when its present segment began. */
  position = 0;
  jammed = false;
  /** The position at which the encoder reads 0. */
  encoderZero = 0;
  mover: Mover | undefined;
  onSensor: ((end: End) => void) | undefined;
  private readonly lowStop: number;
  private readonly highStop: number;
  private readonly lower: Sensor | undefined;
  private readonly upper: Sensor | undefined;
  private watches: readonly CarriageWatch[];
  /** Where it was when its watches last had nothing to tell, unless they have changed since. */
  private quietAt = Number.NaN;
  private wasAtRest = true;

  constructor(readonly setup: AxisSetup) {
    this.position = setup.start;
    this.encoderZero = setup.start;
    this.lowStop = setup.stops?.[0] ?? -FAR;
    this.highStop = setup.stops?.[1] ?? FAR;
    this.lower = this.mountSensor('lower');
    this.upper = this.mountSensor('upper');
    this.watches = [this.lower, this.upper].filter((sensor) => sensor !== undefined);
  }

  get positionNow(): number {
    return this.mover?.carriageNow ?? this.position;
  }

  isTripped(end: End): boolean {
    return (end === 'lower' ? this.lower : this.upper)?.inside ?? false;
  }

  encoderAt(position: number): number {
    return (position - this.encoderZero) / this.setup.stepsPerCount;
  }

  withinStops(position: number): number {
    return Math.min(this.highStop, Math.max(this.lowStop, position));
  }

  /** Goes as near to a position as a jam and the stops allow. */
  moveTo(position: number): void {
    if (!this.jammed) this.position = this.withinStops(snapped(position));
  }

  /** What keeps it from going in a direction, if anything does. */
  obstacle(direction: number): 'jam' | 'stop' | undefined {
    if (this.jammed) return 'jam';
    return (direction > 0 ? this.position < this.highStop : this.position > this.lowStop) ? undefined : 'stop';
  }

  /** How far it can go before it meets a stop or a watch changes. */
  distanceToEdge(rising: boolean): number {
    const { position } = this;
    let nearest = rising ? this.highStop - position : position - this.lowStop;
    for (const watch of this.watches) nearest = Math.min(nearest, watch.distanceToEdge(position, rising));
    return nearest;
  }

  addWatch(watch: CarriageWatch): void {
    this.watches = this.watches.concat(watch);
  }

  /** One of its watches is looking for something else. */
  watchesChanged(): void {
    this.quietAt = Number.NaN;
    this.mover?.watchesChanged();
  }

  /** Returns whether any watch has a change to tell. */
  update(atRest: boolean): boolean {
    if (this.position === this.quietAt && (this.wasAtRest || !atRest)) return false;
    let hasNews = false;
    for (const watch of this.watches) {
      watch.update(this.position, atRest);
      hasNews ||= watch.hasNews;
    }
    this.quietAt = hasNews ? Number.NaN : this.position;
    this.wasAtRest = atRest;
    return hasNews;
  }

  changesAt(position: number): boolean {
    return this.watches.some((watch) => watch.changesAt(position));
  }

  tell(): void {
    for (const watch of this.watches) if (watch.hasNews) watch.tell();
  }

  private mountSensor(end: End): Sensor | undefined {
    const band = sensorBand(this.setup, end);
    return band && new Sensor(band, this.setup.period, this.position, () => this.onSensor?.(end));
  }
}
