import type { AxisSetup } from '../board/model.js';

/** The load on an axis: where it really is, in motor steps, and what holds it. */
export class Carriage {
  position: number;
  /** Where the motor wants it. This differs from `position` only while a servo is held. */
  demand: number;
  /** Where it would be had nothing held or pushed it since the counter was last set. */
  expected: number;
  jammed = false;
  servo = false;
  readonly lowStop: number;
  readonly highStop: number;

  constructor({ start, stops }: AxisSetup) {
    this.position = start;
    this.demand = start;
    this.expected = start;
    this.lowStop = stops?.[0] ?? Number.NEGATIVE_INFINITY;
    this.highStop = stops?.[1] ?? Number.POSITIVE_INFINITY;
  }

  /** Where it would be after the motor turns by `steps` in one direction. */
  positionAfter(steps: number): number {
    return this.jammed ? this.position : this.withinStops(this.demand + steps);
  }

  drive(steps: number): void {
    this.expected += steps;
    // Fractions of a step, added up over many moves, must not leave it a hair short of a sensor or a stop.
    const sum = this.demand + steps;
    const demand = Math.abs(sum - Math.round(sum)) < 1e-6 ? Math.round(sum) : sum;
    if (!this.jammed) this.position = this.withinStops(demand);
    this.demand = this.servo ? demand : this.position;
  }

  /** An outside force moves it. A stepper slips; a servo that is free comes straight back. */
  push(steps: number): void {
    this.position = this.withinStops(this.position + steps);
    if (!this.servo) this.demand = this.position;
    this.drive(0);
  }

  follows(direction: number): boolean {
    if (this.jammed || this.demand !== this.position) return false;
    return direction > 0 ? this.position < this.highStop : this.position > this.lowStop;
  }

  /** How many steps the motor can turn in a direction before the carriage meets a stop, or leaves one. */
  stepsToChange(direction: number): number {
    if (this.jammed) return Number.POSITIVE_INFINITY;
    if (this.follows(direction)) return direction > 0 ? this.highStop - this.position : this.position - this.lowStop;
    const slack = (this.position - this.demand) * direction;
    return slack > 0 ? slack : Number.POSITIVE_INFINITY;
  }

  private withinStops(position: number): number {
    return Math.min(this.highStop, Math.max(this.lowStop, position));
  }
}
