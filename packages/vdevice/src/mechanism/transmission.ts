// Joins a board's counter to a carriage: resolution, direction, backlash, and the motor's ceilings. It knows no commands.
import type { DriveSpec } from '../board/model.js';
import type { Clock } from '../clock/clock.js';
import { type Carriage, snapped } from './carriage.js';
import { Chase } from './chase.js';
import type { Gauges } from './gauges.js';
import { MotorCeilings, type Overreach } from './motor-ceilings.js';
import type { Playhead } from './playhead.js';

/** What a board's drive is, and what the rig knows of its motor beyond the axis's setup. */
export interface Drive extends DriveSpec {
  /** Whether `stepsPerTurn` is the user's own figure. */
  readonly knowsTurn?: boolean;
}

export type Hold = 'jam' | 'stop' | 'stall';

/** Hears when the carriage ceases to do what the counter says. */
export interface Witness {
  held(by: 'jam' | 'stop'): void;
  /** `lags` is true for a servo that falls behind, and false for a motor that stops. */
  overreached(by: Overreach, lags: boolean): void;
}

const FAR = Number.POSITIVE_INFINITY;

export class Transmission {
  readonly ceilings: MotorCeilings;
  /** Pulses for each unit of the counter, as firmware has set it. */
  gearing = 1;
  /** The carriage's steps for each pulse. */
  stepsPerPulse = 1;
  /** The carriage's steps for each unit of the counter, while it follows. */
  ratio = 1;
  /** The same in the present segment: the ratio, or 0. */
  slope = 0;
  heldBy: Hold | undefined;
  /** Where the carriage would be had nothing held or pushed it since the counter was last set. */
  expected: number;
  /** Present while a servo has ceilings to keep to. */
  chase: Chase | undefined;
  private servo = false;
  /** Where the motor wants the carriage. That differs from where it is only for a servo. */
  private demand: number;
  /** How much of the backlash the motor must take up before the carriage goes forwards. */
  private play = 0;
  private takesUpPlay = false;
  private stalled = false;
  /** Whether the witness has heard that the present motion asks too much. */
  private complained = false;

  constructor(
    readonly drive: Drive,
    private readonly counter: Playhead,
    private readonly carriage: Carriage,
    private readonly clock: Clock,
    private readonly witness: Witness,
  ) {
    this.ceilings = new MotorCeilings(carriage.setup, drive.knowsTurn ?? false);
    this.demand = carriage.position;
    this.expected = carriage.position;
    this.powerUp();
  }

  /** Where the rotor is now, in the carriage's steps. It turns through the backlash, and not while it slips. */
  get rotor(): number {
    const { counter, carriage } = this;
    return (
      this.carriageNow -
      this.play +
      (this.takesUpPlay ? (counter.positionNow - counter.position) * this.ratio : 0) -
      carriage.setup.start
    );
  }

  get isServo(): boolean {
    return this.servo;
  }

  get carriageNow(): number {
    return this.carriageAt(this.counter.positionNow);
  }

  get carriageVelocity(): number {
    const shaft = this.chase?.shaft;
    return shaft?.trajectory ? shaft.state.velocity : this.counter.state.velocity * this.slope;
  }

  /** Where the carriage is when the counter has a value within the present segment, or just before it. */
  carriageAt(count: number): number {
    const { carriage, chase } = this;
    if (chase?.shaft.trajectory) return chase.shaft.positionNow;
    return carriage.withinStops(carriage.position + (count - this.counter.position) * this.slope);
  }

  /** Steps that the carriage has missed, at such a value of the counter. Backlash is not among them. */
  lostAt(count: number): number {
    const turned = this.takesUpPlay ? 0 : (count - this.counter.position) * this.ratio;
    return this.expected + turned - this.carriageAt(count);
  }

  /** Forgets all that firmware has set. */
  powerUp(): void {
    this.gearing = 1;
    this.ceilings.powerLost();
    this.setMicrosteps(this.drive.microsteps);
    this.setServo(false);
  }

  setGearing(gearing: number): void {
    this.gearing = gearing;
    this.ratio = gearing * this.stepsPerPulse * (this.carriage.setup.reversed ? -1 : 1);
    this.ceilings.forget();
  }

  setMicrosteps(microsteps: number | undefined): void {
    const given = this.carriage.setup.microsteps;
    this.stepsPerPulse = given && microsteps ? given / microsteps : 1;
    this.setGearing(this.gearing);
  }

  setCurrent(percent: number): void {
    this.ceilings.current = percent;
    this.ceilings.forget();
    if (this.servo) this.turn(0);
  }

  setServo(servo: boolean): void {
    this.servo = servo;
    this.demand = this.carriage.position;
    const chases = (servo || this.drive.servo) && this.ceilings.areGiven;
    this.chase = chases ? new Chase(this.clock, this.carriage, this.counter) : undefined;
  }

  setJammed(jammed: boolean): void {
    const fraction = this.backToWholeStep();
    this.carriage.jammed = jammed;
    if (!this.servo) this.demand = this.carriage.position;
    this.turn(fraction);
  }

  /** An outside force moves the carriage, and the rotor with it. A stepper slips; a servo comes back. */
  push(steps: number): void {
    const { carriage } = this;
    carriage.position = carriage.withinStops(carriage.position + steps);
    if (!this.servo) this.demand = carriage.position;
    this.turn(0);
  }

  /** Puts the carriage where a move in a direction would have left it. */
  place(position: number, direction: -1 | 1): void {
    this.push(position - this.carriage.position);
    this.play = direction > 0 ? 0 : (this.carriage.setup.backlash ?? 0);
  }

  counterWasSet(): void {
    this.expected = this.demand;
  }

  /** Ends the present segment. */
  advance(): void {
    const { chase, counter } = this;
    if (!chase) {
      if (counter.trajectory) this.turn(counter.advance());
      return;
    }
    chase.velocity = this.carriageVelocity;
    if (counter.trajectory) this.turn(counter.advance());
    if (!chase.shaft.trajectory) return;
    chase.shaft.advance();
    this.carriage.moveTo(chase.hasMet ? this.demand : chase.shaft.position);
  }

  /** Brings the counter to a value that is within a step of it. */
  stepTo(count: number): void {
    const counts = count - this.counter.position;
    if (counts === 0) return;
    this.counter.position = count;
    if (counts * this.counter.direction < 0) this.takeBack(counts);
    else this.turn(counts);
  }

  /** The counter has a new trajectory, which sets off from rest or from a speed. */
  motionBegan(fromRest: boolean): void {
    this.ceilings.forget();
    if (fromRest) this.stalled = false;
  }

  motionEnded(): void {
    this.stalled = false;
    this.complained = false;
    this.ceilings.cameToRest();
    if (!this.chase) this.heldBy = undefined;
    else if (!this.servo) this.setServo(false);
  }

  /** Works out what the carriage does in the segment that begins. */
  engage(): void {
    const { counter, carriage } = this;
    const { trajectory, direction } = counter;
    if (trajectory) counter.findLeg(trajectory);
    if (this.stalled && counter.direction !== direction) this.setStalled(false);
    const turning = counter.direction * this.ratio;
    const overreach = turning === 0 || this.stalled ? undefined : this.overreach();
    if (this.chase) this.engageChase(this.chase, turning, overreach);
    else {
      if (overreach) this.complain(overreach, false);
      if (overreach && !this.servo) this.setStalled(true);
      this.takesUpPlay = !overreach && !this.stalled && this.playAhead(turning) > 0;
      const hold = turning === 0 || this.takesUpPlay ? undefined : this.holdOn(turning, overreach);
      this.slope = turning !== 0 && !hold && !this.takesUpPlay ? this.ratio : 0;
      this.noteHold(hold);
    }
    if (this.slope !== 0 && this.servo) this.play = turning > 0 ? 0 : (carriage.setup.backlash ?? 0);
  }

  /** Aims the counter at the next edge, and returns when that or any other is due. */
  aim(gauges: Gauges): number {
    const { counter, chase, ratio } = this;
    const { trajectory, direction } = counter;
    const path = chase?.shaft.trajectory;
    if (trajectory) {
      const encoder = (direction * this.slope) / this.carriage.setup.stepsPerCount;
      const toGauge = gauges.distanceToEdge(direction, encoder, path ? 0 : direction - encoder);
      const toChange = path || direction * ratio === 0 ? FAR : this.stepsToChange(direction * ratio) / Math.abs(ratio);
      counter.aim(trajectory, Math.min(toGauge, toChange), this.ceilings.nextSeconds);
    }
    return path ? Math.min(counter.edgeMs, chase.aim(path, this.demand, ratio, gauges)) : counter.edgeMs;
  }

  private overreach(): Overreach | undefined {
    const { counter } = this;
    const overreach = counter.trajectory && this.ceilings.check(counter, counter.trajectory, this.ratio);
    if (overreach !== 'implausible') return overreach;
    this.witness.overreached(overreach, false);
    return this.overreach();
  }

  private engageChase(chase: Chase, turning: number, overreach: Overreach | undefined): void {
    const { carriage, ceilings } = this;
    if (Math.abs(this.demand - carriage.position) < 1e-6) this.demand = carriage.position;
    const isLevel = this.demand === carriage.position;
    const overshoots = turning === 0 && chase.shaft.trajectory !== undefined && chase.velocity !== 0;
    if (overreach) this.complain(overreach, overreach !== 'current');
    let hold: Hold | undefined;
    chase.stop();
    this.slope = 0;
    if (ceilings.lacksCurrent) hold = turning === 0 ? undefined : 'stall';
    else if (!isLevel || overreach || overshoots) hold = chase.plan(this.demand, this.ratio, ceilings.inSteps);
    else if (turning !== 0) {
      hold = carriage.obstacle(turning);
      if (!hold) this.slope = this.ratio;
    }
    this.noteHold(hold);
  }

  private holdOn(turning: number, overreach: Overreach | undefined): Hold | undefined {
    if (this.stalled || overreach) return 'stall';
    return this.carriage.obstacle(turning) ?? (this.demand === this.carriage.position ? undefined : 'stop');
  }

  private noteHold(hold: Hold | undefined): void {
    const isNew = hold !== undefined && this.heldBy === undefined;
    this.heldBy = hold;
    if (isNew && hold !== 'stall') this.witness.held(hold);
  }

  private complain(overreach: Overreach, lags: boolean): void {
    if (!this.complained) this.witness.overreached(overreach, lags);
    this.complained = true;
  }

  /** How far the motor can turn before the carriage starts or stops following, or a watch of it changes. */
  private stepsToChange(turning: number): number {
    if (this.slope !== 0) return this.carriage.distanceToEdge(turning > 0);
    if (this.takesUpPlay) return this.playAhead(turning);
    const toDemand = (this.carriage.position - this.demand) * Math.sign(turning);
    return toDemand > 0 && !this.carriage.jammed ? toDemand : FAR;
  }

  /** A servo's loop is closed on the carriage, and so takes up the backlash by itself. */
  private playAhead(turning: number): number {
    const { backlash } = this.carriage.setup;
    if (!backlash || turning === 0 || this.servo || this.chase) return 0;
    return turning > 0 ? this.play : backlash - this.play;
  }

  private turn(counts: number): void {
    const { carriage, chase } = this;
    let steps = counts * this.ratio;
    if (this.servo || chase) {
      const isCoupled = !chase || (!chase.shaft.trajectory && this.demand === carriage.position);
      this.expected += steps;
      this.demand = snapped(this.demand + steps);
      if (isCoupled && !this.ceilings.lacksCurrent) carriage.moveTo(this.demand);
      return;
    }
    const play = this.stalled ? 0 : this.playAhead(steps);
    if (play > 0) {
      const reachesEnd = Math.abs(steps) > play - 1e-6;
      if (reachesEnd) this.play = steps > 0 ? 0 : (carriage.setup.backlash ?? 0);
      else this.play = snapped(this.play - steps);
      steps = reachesEnd ? steps - Math.sign(steps) * play : 0;
    }
    this.expected += steps;
    if (!this.stalled) carriage.moveTo(carriage.position + steps);
    this.demand = carriage.position;
  }

  /** Undoes part of a step that was never made. That is no reversal: it opens no backlash, and leaves no stop. */
  private takeBack(counts: number): void {
    const { carriage } = this;
    const steps = counts * this.ratio;
    if (this.servo || this.chase) this.turn(counts);
    else if (this.takesUpPlay)
      this.play = Math.min(carriage.setup.backlash ?? 0, Math.max(0, snapped(this.play - steps)));
    else {
      this.expected += steps;
      if (this.slope !== 0) carriage.moveTo(carriage.position + steps);
      this.demand = carriage.position;
    }
  }

  /** A carriage is held and let go between two steps. Returns the part of a step that is to be turned again. */
  private backToWholeStep(): number {
    const fraction = this.counter.position - this.counter.stepsMade;
    this.takeBack(-fraction);
    return fraction;
  }

  private setStalled(stalled: boolean): void {
    const fraction = this.backToWholeStep();
    this.stalled = stalled;
    this.turn(fraction);
    if (stalled) this.slope = 0;
  }
}
