// One axis of a running rig: a board's counter, a transmission and a carriage, on one timer.
import type { Trajectory } from '@vbus/core-motion';
import type { AxisSetup } from '../board/model.js';
import type { Clock, Timer, TimerOwner } from '../clock/clock.js';
import type { SegmentSink } from '../journal/motion-tape.js';
import { type AxisNote, axisLabel, heldNote, overreachNote } from './axis-notes.js';
import { BoardMotor } from './board-motor.js';
import type { Carriage, Mover } from './carriage.js';
import { Gauges } from './gauges.js';
import type { Overreach } from './motor-ceilings.js';
import { Playhead } from './playhead.js';
import { Snapshot } from './stretch.js';
import { type Drive, Transmission, type Witness } from './transmission.js';

/** The device that drives an axis. */
export interface AxisOwner extends TimerOwner {
  /** `isImplied`: the axis has come to rest just where the last segment's formula ends. */
  stretchBegan(axis: Axis, isImplied?: boolean): void;
  noteAxis(axis: Axis, note: AxisNote): void;
}

const FAR = Number.POSITIVE_INFINITY;

/**
 * Motion is cut into segments in which the counter and the carriage each keep to one formula and one direction.
 * Every crossing within one is solved for its time, and the timer is set for the nearest.
 */
export class Axis implements Mover, Witness {
  readonly counter: Playhead;
  readonly transmission: Transmission;
  readonly gauges: Gauges;
  /** All that firmware gets to see. */
  readonly motor = new BoardMotor(this);
  private onDone: (() => void) | undefined;
  private timer: Timer | undefined;
  private isTelling = false;

  constructor(
    /** From 1. */
    readonly number: number,
    readonly carriage: Carriage,
    drive: Drive,
    private readonly clock: Clock,
    private readonly owner: AxisOwner,
  ) {
    this.counter = new Playhead(clock);
    this.transmission = new Transmission(drive, this.counter, carriage, clock, this);
    this.gauges = new Gauges(this.counter, carriage);
    carriage.mover = this;
  }

  get setup(): AxisSetup {
    return this.carriage.setup;
  }

  get label(): string {
    return axisLabel(this.number, this.setup);
  }

  /** The carriage, at the last whole step that the motor made. */
  get physical(): number {
    return this.transmission.coupling.carriageAt(this.counter.stepsMade);
  }

  get carriageNow(): number {
    return this.transmission.carriageNow;
  }

  /** Where the counter has the carriage, less where it is, in motor steps. Setting the counter makes it 0. */
  get lost(): number {
    return Math.round(this.transmission.coupling.lostAt(this.counter.stepsMade)) + 0;
  }

  get jammed(): boolean {
    return this.carriage.jammed;
  }

  /** A servo may still be catching up when its counter is at rest. */
  get moving(): boolean {
    return this.counter.trajectory !== undefined || this.transmission.chase?.shaft.trajectory !== undefined;
  }

  /** Whether the motor will go on for ever unless something stops it. */
  get endless(): boolean {
    const { trajectory, legEndSeconds, direction } = this.counter;
    if (trajectory?.durationSeconds !== FAR || this.transmission.ratio === 0) return false;
    const lastDirection = legEndSeconds === FAR ? direction : trajectory.legAt(legEndSeconds).direction;
    return lastDirection !== 0;
  }

  stretch(): Snapshot {
    return new Snapshot(this.clock.nowMs, this.counter, this.transmission, this.carriage.position);
  }

  /** The same for the journal, with no object made in the usual case. */
  writeSegment(sink: SegmentSink): void {
    const { trajectory, startMs, offset, position } = this.counter;
    const { chase, coupling, heldBy, expected, ratio } = this.transmission;
    const { slope, slack } = coupling;
    const physical = this.carriage.position;
    if (heldBy || chase?.shaft.trajectory) sink.whole({ ...this.stretch().segment(), ratio });
    else
      sink.plain(
        trajectory,
        startMs,
        trajectory ? offset : position,
        physical - position * slope - slack,
        slope,
        slack,
        physical,
        Math.round(expected - physical),
      );
  }

  change(apply: () => void): void {
    this.transmission.coupling.advance();
    apply();
    this.beginSegment();
  }

  watchesChanged(): void {
    if (this.isTelling) return;
    this.transmission.coupling.advance();
    this.engage();
    this.aim();
  }

  run(trajectory: Trajectory, onDone: (() => void) | undefined): void {
    const { counter, transmission } = this;
    transmission.coupling.advance();
    transmission.ceilings.forget();
    if (transmission.coupling.stalled && counter.state.velocity === 0) transmission.coupling.rested();
    // A plan that starts within a step of the counter is in the counter's own numbers. Any other is taken as relative.
    const offset = Math.abs(trajectory.from - counter.position) <= 1 ? 0 : counter.position - trajectory.from;
    transmission.coupling.stepTo(trajectory.from + offset);
    counter.play(trajectory, offset);
    this.onDone = onDone;
    this.beginSegment();
  }

  halt(): void {
    const { counter, transmission } = this;
    if (!counter.trajectory) return;
    transmission.coupling.advance();
    const made = counter.stepsMade;
    // A step of the counter may be many motor steps, and falling back to the last one must not undo a sensor's edge.
    this.endMotion(this.carriage.changesAt(transmission.coupling.carriageAt(made)) ? made + counter.direction : made);
    this.beginSegment();
  }

  setJammed(jammed: boolean): void {
    this.change(() => this.transmission.coupling.setJammed(jammed));
  }

  push(steps: number): void {
    this.change(() => this.transmission.push(steps));
  }

  /** Stops the motor and forgets all that firmware set up. The carriage stays where it is. */
  losePower(): void {
    this.halt();
    this.change(() => {
      this.gauges.clear();
      this.transmission.losePower();
      this.counter.position = 0;
      this.carriage.encoderZero = this.carriage.position;
    });
  }

  note(note: AxisNote): void {
    this.owner.noteAxis(this, note);
  }

  held(by: 'jam' | 'stop'): void {
    this.note(heldNote(this.label, this.setup, by, this.carriage.position));
  }

  overreached(by: Overreach, lags: boolean): void {
    this.note(overreachNote(this.label, this.setup, this.transmission.ceilings, by, lags, this.physical));
  }

  private endMotion(count: number): void {
    this.transmission.coupling.stepTo(count);
    this.counter.stop();
    this.transmission.motionEnded();
    this.onDone = undefined;
  }

  private updateWatches(): boolean {
    const carriageHasNews = this.carriage.update(!this.moving);
    return (!this.gauges.isEmpty && this.gauges.update()) || carriageHasNews;
  }

  private beginSegment(isImplied = false): void {
    this.transmission.engage(!this.gauges.isEmpty);
    this.aim();
    this.owner.stretchBegan(this, isImplied);
  }

  /** Passing an edge begins a segment only if the carriage goes on differently from there. */
  private engage(): void {
    if (this.transmission.engage(!this.gauges.isEmpty)) this.owner.stretchBegan(this);
  }

  private aim(): void {
    const hasNews = this.updateWatches();
    if (this.isTelling) return;
    this.timer?.cancel();
    const edgeMs = this.transmission.aim(this.gauges);
    if (hasNews) this.timer = this.clock.after(0, this.wake, this.owner);
    else this.timer = edgeMs < FAR ? this.clock.at(edgeMs, this.wake, this.owner) : undefined;
  }

  /** Those who are told often change what they watch, so the next edge is solved once, after them. */
  private tell(): void {
    this.isTelling = true;
    try {
      this.carriage.tell();
      this.gauges.tell();
    } finally {
      this.isTelling = false;
      this.aim();
    }
  }

  private readonly wake = (): void => {
    const { counter } = this;
    this.transmission.coupling.advance();
    if (this.updateWatches()) {
      // Firmware hears of a sensor before it hears that the move which tripped it is over.
      this.engage();
      this.tell();
    } else if (counter.trajectory && counter.isOver) {
      const { onDone, transmission } = this;
      const end = counter.trajectory.to + counter.offset;
      const isImplied = Number.isInteger(end) && !transmission.heldBy && !transmission.chase;
      this.endMotion(Math.round(end) + 0);
      this.beginSegment(isImplied);
      onDone?.();
    } else {
      this.engage();
      this.aim();
    }
  };
}
