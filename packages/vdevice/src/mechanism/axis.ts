import type { Direction, MotionState, Trajectory } from '@vbus/core-motion';
import type { AxisSetup } from '../board/model.js';
import type { Band, Motor, Watch } from '../board/motor.js';
import type { Clock, Timer, TimerOwner } from '../clock/clock.js';
import { type BandWatch, type Quantity, STEP_TOLERANCE } from './band-watch.js';
import { Carriage } from './carriage.js';
import { Gauges } from './gauges.js';
import type { AxisSample, Stretch } from './stretch.js';

/** The device that an axis belongs to. */
export interface AxisOwner extends TimerOwner {
  sensorChanged(axis: Axis, end: 'lower' | 'upper'): void;
  stretchBegan(axis: Axis): void;
  carriageHeld(axis: Axis, by: 'jam' | 'stop'): void;
}

const FAR = Number.POSITIVE_INFINITY;

/**
 * A motor and its carriage. Motion is cut into stretches in which the motor keeps its direction and the carriage either
 * follows or is held. Every watched quantity is then linear in the counter, so one timer at the nearest edge does.
 */
export class Axis implements Motor {
  private readonly carriage: Carriage;
  private readonly lower: BandWatch | undefined;
  private readonly upper: BandWatch | undefined;
  private readonly gauges: Gauges;
  private gearing = 1;
  /** The counter where the stretch began. */
  private counter = 0;
  private direction: Direction = 0;
  private held = false;

  private trajectory: Trajectory | undefined;
  private onDone: (() => void) | undefined;
  private startMs = 0;
  /** The counter less the trajectory's own position. */
  private offset = 0;
  /** How far into the trajectory the stretch began. */
  private seconds = 0;

  private timer: Timer | undefined;
  private edgeMs = FAR;
  private edgeSeconds = 0;
  private edgeCounter = 0;

  constructor(
    readonly setup: AxisSetup,
    private readonly clock: Clock,
    private readonly owner: AxisOwner,
  ) {
    this.carriage = new Carriage(setup);
    this.gauges = new Gauges(this.carriage, setup.stepsPerCount);
    const { lower, upper } = setup;
    if (lower !== null)
      this.lower = this.gauges.add('carriage', { min: -FAR, max: lower }, 0, () => owner.sensorChanged(this, 'lower'));
    if (upper !== null)
      this.upper = this.gauges.add('carriage', { min: upper, max: FAR }, 0, () => owner.sensorChanged(this, 'upper'));
  }

  get state(): MotionState {
    if (!this.trajectory) return { position: this.counter, velocity: 0 };
    const seconds = this.secondsNow();
    const { position, velocity } = this.trajectory.stateAt(seconds);
    if (seconds === this.seconds) return { position: this.counter, velocity };
    return { position: seconds === this.edgeSeconds ? this.edgeCounter : position + this.offset, velocity };
  }

  get position(): number {
    return this.trajectory ? this.stepsMade(this.state.position) : this.counter;
  }

  get moving(): boolean {
    return this.trajectory !== undefined;
  }

  /** The carriage, at the last whole step that the motor made. */
  get physical(): number {
    return this.carriage.positionAfter((this.position - this.counter) * this.gearing);
  }

  /** Where the counter has the carriage, less where it is, in motor steps. Setting the counter makes it 0. */
  get lost(): number {
    return Math.round(this.carriage.expected + (this.position - this.counter) * this.gearing - this.physical) + 0;
  }

  get encoder(): number {
    return Math.round(this.gauges.encoderAt(this.physical)) + 0;
  }

  get stepsPerCount(): number {
    return this.setup.stepsPerCount;
  }

  get jammed(): boolean {
    return this.carriage.jammed;
  }

  get onIndex(): boolean {
    const { stepsPerTurn, stepsPerCount } = this.setup;
    const { physical } = this;
    return Math.abs(physical - Math.round(physical / stepsPerTurn) * stepsPerTurn) <= stepsPerCount / 2;
  }

  isTripped(end: 'lower' | 'upper'): boolean {
    return (end === 'lower' ? this.lower : this.upper)?.inside ?? false;
  }

  nextIndex(direction: -1 | 1): number {
    const { stepsPerTurn } = this.setup;
    const turn = direction * (Math.floor((direction * this.physical) / stepsPerTurn) + 1);
    return this.gauges.encoderAt(turn * stepsPerTurn);
  }

  stretch(): Stretch {
    const { trajectory, startMs, offset, counter } = this;
    const physical = this.carriage.position;
    const gearing = this.carriage.follows(this.direction * this.gearing) ? this.gearing : 0;
    return {
      startMs: this.clock.nowMs,
      moving: trajectory !== undefined,
      sampleAt(timeMs: number): AxisSample {
        if (!trajectory) return { position: counter, physical, velocity: 0 };
        const { position, velocity } = trajectory.stateAt((timeMs - startMs) / 1000);
        return { position: position + offset, physical: physical + (position + offset - counter) * gearing, velocity };
      },
    };
  }

  run(trajectory: Trajectory, onDone?: () => void): void {
    this.catchUp();
    this.trajectory = trajectory;
    this.onDone = onDone;
    this.startMs = this.clock.nowMs;
    this.seconds = 0;
    // A plan that starts within a step of the counter is in the counter's own numbers. Any other is taken as relative.
    this.offset = Math.abs(trajectory.from - this.counter) <= 1 ? 0 : this.counter - trajectory.from;
    this.stepTo(trajectory.from + this.offset);
    this.beginStretch();
  }

  halt(): void {
    if (!this.trajectory) return;
    this.catchUp();
    const made = this.stepsMade(this.counter);
    const carriage = this.carriage.positionAfter((made - this.counter) * this.gearing);
    // A step of the counter may be many motor steps, and falling back to the last one must not undo a sensor's edge.
    const undoesEdge = this.lower?.changesAt(carriage) || this.upper?.changesAt(carriage);
    this.endMotion(undoesEdge ? made + this.direction : made);
    this.beginStretch();
  }

  setPosition(position: number): void {
    this.catchUp();
    const shift = position - this.position;
    this.counter += shift;
    this.offset += shift;
    this.carriage.expected = this.carriage.demand;
    this.beginStretch();
  }

  setEncoder(counts: number): void {
    this.catchUp();
    this.gauges.encoderZero = this.physical - counts * this.setup.stepsPerCount;
    this.beginStretch();
  }

  setGearing(stepsPerUnit: number): void {
    this.catchUp();
    this.gearing = stepsPerUnit;
    this.beginStretch();
  }

  setServo(servo: boolean): void {
    this.catchUp();
    this.carriage.servo = servo;
    this.carriage.demand = this.carriage.position;
    this.beginStretch();
  }

  watch(quantity: Quantity, band: Band, onChange: (inside: boolean) => void): Watch {
    this.catchUp();
    const watch = this.gauges.add(quantity, band, this.counter, onChange);
    this.beginStretch();
    return watch;
  }

  setJammed(jammed: boolean): void {
    this.catchUp();
    if (this.trajectory) this.carriage.drive((this.stepsMade(this.counter) - this.counter) * this.gearing);
    this.carriage.jammed = jammed;
    if (this.trajectory) this.carriage.drive((this.counter - this.stepsMade(this.counter)) * this.gearing);
    this.carriage.drive(0);
    this.beginStretch();
  }

  push(steps: number): void {
    this.catchUp();
    this.carriage.push(steps);
    this.beginStretch();
  }

  /** Stops the motor and forgets all that firmware set up. The carriage stays where it is. */
  losePower(): void {
    this.halt();
    this.gauges.keepSensorsOnly();
    this.gearing = 1;
    this.setServo(false);
    this.setPosition(0);
    this.setEncoder(0);
  }

  private secondsNow(): number {
    const { nowMs } = this.clock;
    return nowMs >= this.edgeMs ? this.edgeSeconds : Math.max(this.seconds, (nowMs - this.startMs) / 1000);
  }

  private stepsMade(counter: number): number {
    if (this.direction === 0) return Math.round(counter) + 0;
    return this.direction * Math.floor(this.direction * counter + STEP_TOLERANCE) + 0;
  }

  private stepTo(counter: number): void {
    this.carriage.drive((counter - this.counter) * this.gearing);
    this.counter = counter;
  }

  /** Ends the stretch at the present time. Every caller begins a new one. */
  private catchUp(): void {
    if (!this.trajectory) return;
    const seconds = this.secondsNow();
    if (seconds === this.edgeSeconds) this.stepTo(this.edgeCounter);
    else if (seconds !== this.seconds) this.stepTo(this.state.position);
    this.seconds = seconds;
    this.edgeMs = FAR;
    this.edgeSeconds = FAR;
  }

  private endMotion(counter: number): void {
    this.stepTo(counter);
    this.trajectory = undefined;
    this.onDone = undefined;
    this.direction = 0;
    this.held = false;
  }

  private beginStretch(): void {
    this.timer?.cancel();
    this.timer = undefined;
    this.edgeMs = FAR;
    this.edgeSeconds = FAR;
    if (this.trajectory) this.findEdge(this.trajectory, this.gauges.update(this.counter));
    else if (this.gauges.update(this.counter)) this.timer = this.clock.after(0, this.wake, this.owner);
    this.owner.stretchBegan(this);
  }

  private findEdge(trajectory: Trajectory, hasNews: boolean): void {
    const leg = trajectory.legAt(this.seconds);
    this.direction = leg.direction;
    // A large counter cannot hold a step as small as a high gearing may ask for, and would never get to the edge.
    const distance = Math.max(this.distanceToEdge(), Math.abs(this.counter) * Number.EPSILON);
    const edge = this.counter + leg.direction * distance;
    const legEnd = leg.endPosition + this.offset;
    const beforeLegEnd = (legEnd - edge) * leg.direction > 0;
    // An edge that rounding has put just behind the trajectory is due now.
    const edgeSeconds = beforeLegEnd ? (trajectory.timeAt(edge - this.offset, this.seconds) ?? FAR) : leg.endSeconds;
    this.edgeSeconds = edgeSeconds <= leg.endSeconds ? edgeSeconds : this.seconds;
    this.edgeCounter = beforeLegEnd ? edge : legEnd;
    this.edgeMs = this.startMs + this.edgeSeconds * 1000;
    if (hasNews) this.timer = this.clock.after(0, this.wake, this.owner);
    else if (this.edgeMs < FAR) this.timer = this.clock.at(this.edgeMs, this.wake, this.owner);
  }

  /** How far the counter can go in its present direction before the carriage or a watch changes state. */
  private distanceToEdge(): number {
    const turning = this.direction * this.gearing;
    const follows = turning !== 0 && this.carriage.follows(turning);
    const wasHeld = this.held;
    this.held = turning !== 0 && !follows;
    if (this.held && !wasHeld) this.owner.carriageHeld(this, this.carriage.jammed ? 'jam' : 'stop');
    const toStop = turning === 0 ? FAR : this.carriage.stepsToChange(turning) / Math.abs(this.gearing);
    return Math.min(toStop, this.gauges.distanceToEdge(this.counter, this.direction, follows ? this.gearing : 0));
  }

  private readonly wake = (): void => {
    this.catchUp();
    const { trajectory } = this;
    if (this.gauges.update(this.counter)) {
      // Firmware hears of a sensor before it hears that the move which tripped it is over.
      this.beginStretch();
      this.gauges.tell();
    } else if (trajectory && this.seconds >= trajectory.durationSeconds) {
      const { onDone } = this;
      this.endMotion(Math.round(trajectory.to + this.offset) + 0);
      this.beginStretch();
      onDone?.();
    } else {
      this.beginStretch();
    }
  };
}
