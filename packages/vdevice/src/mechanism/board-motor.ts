// The Motor that firmware is handed. Nothing in it leads to where the carriage really is.
import type { MotionState, Trajectory } from '@vbus/core-motion';
import type { Band, Motor, Watch } from '../board/motor.js';
import type { Axis } from './axis.js';
import { resolutionNote, runawayNote } from './axis-notes.js';
import type { Quantity } from './gauges.js';
import type { End } from './sensor.js';
import { StepperCoupling } from './stepper-coupling.js';

const PHASE_TOLERANCE_STEPS = 1e-4;

export class BoardMotor implements Motor {
  readonly #axis: Axis;
  #warnedOfResolution = false;

  constructor(axis: Axis) {
    this.#axis = axis;
  }

  get position(): number {
    return this.#axis.counter.stepsMade;
  }

  get state(): MotionState {
    return this.#axis.counter.state;
  }

  get moving(): boolean {
    return this.#axis.counter.trajectory !== undefined;
  }

  get encoder(): number {
    return Math.round(this.#axis.carriage.encoderAt(this.#axis.physical)) + 0;
  }

  get stepsPerCount(): number {
    return this.#axis.setup.stepsPerCount / this.#axis.transmission.stepsPerPulse;
  }

  get stepsPerTurn(): number {
    return this.#axis.setup.stepsPerTurn / this.#axis.transmission.stepsPerPulse;
  }

  get onIndex(): boolean {
    const { physical, setup } = this.#axis;
    const { stepsPerTurn, stepsPerCount } = setup;
    return Math.abs(physical - Math.round(physical / stepsPerTurn) * stepsPerTurn) <= stepsPerCount / 2;
  }

  nextIndex(direction: -1 | 1): number {
    const { physical, setup, carriage } = this.#axis;
    const turn = direction * (Math.floor((direction * physical) / setup.stepsPerTurn) + 1);
    return carriage.encoderAt(turn * setup.stepsPerTurn);
  }

  stepsToPhaseZero(direction: -1 | 1, cycleSteps: number): number {
    const { rotor, ratio, stepsPerPulse } = this.#axis.transmission;
    const past = (direction * (ratio < 0 ? -1 : 1) * rotor) / stepsPerPulse;
    return Math.max(0, cycleSteps * Math.ceil((past - PHASE_TOLERANCE_STEPS) / cycleSteps) - past);
  }

  run(trajectory: Trajectory, onDone?: () => void): void {
    this.#axis.run(trajectory, onDone);
  }

  halt(): void {
    this.#axis.halt();
  }

  setPosition(position: number): void {
    const { counter, transmission } = this.#axis;
    this.#axis.change(() => {
      const shift = position - counter.stepsMade;
      counter.position += shift;
      counter.offset += shift;
      transmission.counterWasSet();
    });
  }

  setEncoder(counts: number): void {
    const axis = this.#axis;
    axis.change(() => {
      axis.carriage.encoderZero = axis.physical - counts * axis.setup.stepsPerCount;
    });
  }

  setGearing(stepsPerUnit: number): void {
    this.#axis.change(() => this.#axis.transmission.setGearing(stepsPerUnit));
  }

  setServo(servo: boolean): void {
    this.#axis.change(() => this.#axis.transmission.setServo(servo));
  }

  setMicrosteps(microsteps: number): void {
    const axis = this.#axis;
    const usual = axis.transmission.drive.microsteps;
    if (usual === undefined) return;
    if (!(microsteps > 0)) throw new RangeError(`microsteps must be above 0, and got ${microsteps}`);
    if (axis.setup.microsteps !== undefined) axis.change(() => axis.transmission.setMicrosteps(microsteps));
    else if (microsteps !== usual && !this.#warnedOfResolution) {
      this.#warnedOfResolution = true;
      axis.note(resolutionNote(axis.label, microsteps, usual));
    }
  }

  setCurrent(percent: number): void {
    const { transmission } = this.#axis;
    if (!(percent >= 0)) throw new RangeError(`a current must be 0 or more, and got ${percent}`);
    // A stepper at rest begins no new segment for this, which each board would do as it starts.
    if (this.#axis.moving || !(transmission.coupling instanceof StepperCoupling))
      this.#axis.change(() => transmission.setCurrent(percent));
    else transmission.setCurrent(percent);
  }

  seeksSensor(end: End, direction: -1 | 1, command?: string): void {
    const axis = this.#axis;
    const { setup } = axis;
    const heading = direction * axis.transmission.ratio * (end === 'upper' ? 1 : -1);
    // A wheel comes round to its sensor either way, and a band may lie on either side.
    const band = end === 'upper' ? setup.upperBand : setup.lowerBand;
    const isBeyond = band && (end === 'upper' ? axis.physical > band[1] : axis.physical < band[0]);
    if (heading < 0 && setup[end] !== null && setup.period === undefined && !isBeyond)
      axis.note(runawayNote(axis.label, setup, end, command));
  }

  watch(quantity: Quantity, band: Band, onChange: (inside: boolean) => void): Watch {
    let watch: Watch | undefined;
    this.#axis.change(() => {
      watch = this.#axis.gauges.add(quantity, band, onChange);
    });
    return watch as Watch;
  }
}
