// Joins a board's counter to a carriage: resolution, direction, backlash, and the motor's ceilings. It knows no commands.
import type { DriveSpec } from '../board/model.js';
import type { Clock } from '../clock/clock.js';
import type { Carriage } from './carriage.js';
import { Chase } from './chase.js';
import type { Coupling, Gears, Hold } from './coupling.js';
import type { Gauges } from './gauges.js';
import { MotorCeilings, type Overreach } from './motor-ceilings.js';
import type { Playhead } from './playhead.js';
import { ServoCoupling } from './servo-coupling.js';
import { StepperCoupling } from './stepper-coupling.js';

export interface Drive extends DriveSpec {
  /** Whether `stepsPerTurn` is the user's own figure. */
  readonly knowsTurn?: boolean;
}

/** Hears when the carriage ceases to do what the counter says. */
export interface Witness {
  held(by: 'jam' | 'stop'): void;
  /** `lags` is true for a servo that falls behind, and false for a motor that stops. */
  overreached(by: Overreach, lags: boolean): void;
}

const FAR = Number.POSITIVE_INFINITY;

export class Transmission implements Gears {
  readonly ceilings: MotorCeilings;
  coupling: Coupling;
  /** Present while a servo has ceilings to keep to. */
  chase: Chase | undefined;
  /** The carriage's steps for each pulse. */
  stepsPerPulse = 1;
  ratio = 1;
  readonly backlash: number;
  expected = 0;
  play = 0;
  heldBy: Hold | undefined;
  /** Pulses for each unit of the counter, as firmware has set it. */
  private gearing = 1;
  /** Whether the witness has heard that the present motion asks too much. */
  private complained = false;

  constructor(
    readonly drive: Drive,
    readonly counter: Playhead,
    readonly carriage: Carriage,
    private readonly clock: Clock,
    private readonly witness: Witness,
  ) {
    this.ceilings = new MotorCeilings(carriage.setup, drive.knowsTurn ?? false);
    this.backlash = carriage.setup.backlash ?? 0;
    this.expected = carriage.position;
    this.coupling = this.couple(false);
    this.setMicrosteps(drive.microsteps);
  }

  get carriageNow(): number {
    return this.coupling.carriageAt(this.counter.positionNow);
  }

  get carriageVelocity(): number {
    const shaft = this.chase?.shaft;
    if (shaft?.trajectory) return shaft.state.velocity;
    const isInPlay = this.coupling.slack !== 0 && this.carriageNow === this.carriage.position;
    return isInPlay ? 0 : this.counter.state.velocity * this.coupling.slope;
  }

  /** The rotor now, in steps from the rig's `start`. It turns through the backlash, and not while it slips. */
  get rotor(): number {
    const { counter } = this;
    const { position, setup } = this.carriage;
    const turned = this.coupling.takesUpPlay
      ? (counter.positionNow - counter.position) * this.ratio
      : this.carriageNow - position;
    return position - this.play + turned - setup.start;
  }

  /** Forgets all that firmware has set. */
  losePower(): void {
    this.gearing = 1;
    this.ceilings.powerLost();
    this.setMicrosteps(this.drive.microsteps);
    this.setServo(false);
    this.counterWasSet();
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
    this.ceilings.setCurrent(percent);
    this.coupling.disturbed();
  }

  setServo(servo: boolean): void {
    if (servo || !(this.coupling instanceof StepperCoupling)) this.coupling = this.couple(servo);
  }

  /** An outside force moves the carriage, and the rotor with it. A stepper slips; a servo comes back. */
  push(steps: number): void {
    const { carriage } = this;
    carriage.position = carriage.withinStops(carriage.position + steps);
    this.coupling.disturbed();
  }

  /** Puts the carriage where a move in a direction would have left it. */
  place(position: number, direction: -1 | 1): void {
    this.push(position - this.carriage.position);
    this.play = direction > 0 ? 0 : this.backlash;
  }

  counterWasSet(): void {
    this.expected = this.coupling.demand;
  }

  motionEnded(): void {
    this.coupling.rested();
    this.complained = false;
    this.ceilings.cameToRest();
    if (!this.chase) this.heldBy = undefined;
  }

  /** Works out what the carriage does from now on. Returns whether that is anything new. */
  engage(isGauged: boolean): boolean {
    const { counter, coupling } = this;
    const { trajectory, direction, legEndSeconds } = counter;
    const { slope } = coupling;
    const { heldBy } = this;
    if (trajectory) counter.findLeg(trajectory);
    if (direction !== 0 && counter.direction !== direction) coupling.rested();
    const turning = counter.direction * this.ratio;
    const overreach = turning === 0 || coupling.stalled ? undefined : this.overreach();
    if (overreach && !this.complained) {
      this.complained = true;
      this.witness.overreached(overreach, this.chase !== undefined && overreach !== 'current');
    }
    const hold = coupling.engage(turning, overreach, isGauged);
    this.heldBy = hold;
    if (heldBy === undefined && hold !== undefined && hold !== 'stall') this.witness.held(hold);
    const isNewLeg = counter.direction !== direction || counter.legEndSeconds !== legEndSeconds;
    return isNewLeg || coupling.slope !== slope || hold !== heldBy || this.chase !== undefined;
  }

  /** Aims the counter at the next edge, and returns when that or any other is due. */
  aim(gauges: Gauges): number {
    const { counter, coupling, chase, ratio } = this;
    const { trajectory, direction } = counter;
    const path = chase?.shaft.trajectory;
    if (trajectory) {
      const toGauge = gauges.isEmpty ? FAR : this.countsToGauge(gauges);
      const turning = direction * ratio;
      const toChange = turning === 0 ? FAR : coupling.stepsToChange(turning) / Math.abs(ratio);
      counter.aim(trajectory, Math.min(toGauge, toChange), this.ceilings.nextSeconds);
    }
    return path ? Math.min(counter.edgeMs, chase.aim(path, coupling.demand, ratio, gauges)) : counter.edgeMs;
  }

  /** While a servo lags, the error does not go by the counter alone, and the chase solves for it. */
  private countsToGauge(gauges: Gauges): number {
    const { direction } = this.counter;
    const encoder = (direction * this.coupling.slope) / this.carriage.setup.stepsPerCount;
    return gauges.distanceToEdge(direction, encoder, this.chase?.shaft.trajectory ? 0 : direction - encoder);
  }

  /** A servo's motor never stalls past a ceiling, even while its loop is open. */
  private couple(servo: boolean): Coupling {
    const chases = (servo || this.drive.servo) && this.ceilings.areGiven;
    this.chase = chases ? new Chase(this.clock, this.carriage, this.counter) : undefined;
    return servo || chases ? new ServoCoupling(this, this.chase, servo) : new StepperCoupling(this);
  }

  private overreach(): Overreach | undefined {
    const { counter } = this;
    const overreach = counter.trajectory && this.ceilings.check(counter, counter.trajectory, this.ratio);
    if (overreach !== 'implausible') return overreach;
    this.witness.overreached(overreach, false);
    return this.overreach();
  }
}
