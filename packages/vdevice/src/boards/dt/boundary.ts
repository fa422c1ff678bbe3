/**
 * All that passes between DT firmware and the world passes through here, so the rule in `idle-laps.ts` needs no help
 * from the commands. A member counts an effect unless it is safe for a sleeping loop to leave out: it changes nothing,
 * and reads nothing that can change without a call into the firmware.
 */
import type { MotionState, Trajectory } from '@vbus/core-motion';
import type { EepromContents, FirmwareContext } from '../../board/board.js';
import type { BoardSetup } from '../../board/model.js';
import type { Band, Motor, Watch } from '../../board/motor.js';
import type { Timer } from '../../clock/clock.js';
import type { Cause } from '../../notes/blame.js';
import type { NoteKind } from '../../notes/kinds.js';

/** A board's context, which counts what the firmware does to the world and tells when the world calls the firmware. */
export class Boundary implements Omit<FirmwareContext, 'freshRig' | 'holdOutput' | 'sweptTravels'> {
  readonly address: number | undefined;
  readonly firmware: string | undefined;
  readonly options: BoardSetup['options'];
  readonly motors: readonly Motor[];
  effects = 0;
  /** Called before any firmware runs for a cause other than the string itself. */
  onEntry: () => void = () => undefined;
  /** Every input of a DT board that can be left open starts pulled up. */
  private pulls: Map<string, 'up' | 'down'> | undefined;
  private outputs: Map<string, number> | undefined;

  constructor(private readonly context: FirmwareContext) {
    this.address = context.address;
    this.firmware = context.firmware;
    this.options = context.options;
    this.motors = context.motors.map((motor) => new BoundaryMotor(motor, this));
  }

  get nowMs(): number {
    return this.context.nowMs;
  }

  get eeprom(): EepromContents {
    return this.context.eeprom;
  }

  get baudRate(): number {
    return this.context.baudRate;
  }

  set baudRate(baudRate: number) {
    this.withEffect().baudRate = baudRate;
  }

  get powerUpBaudRate(): number {
    return this.context.powerUpBaudRate;
  }

  get byteTimeMs(): number {
    return this.context.byteTimeMs;
  }

  writeEeprom(contents: EepromContents): void {
    this.withEffect().writeEeprom(contents);
  }

  restart(): void {
    this.withEffect().restart();
  }

  after(delayMs: number, run: () => void): Timer {
    return this.withEffect().after(delayMs, this.entry(run));
  }

  /** For the string's own waits, which are neither an effect nor an entry. */
  pause(durationMs: number, resume: () => void): Timer {
    return this.context.after(durationMs, resume);
  }

  send(frame: Uint8Array | string, delayMs?: number): void {
    this.withEffect().send(frame, delayMs);
  }

  /** An input that follows a shaft changes without a call, so a loop that reads one cannot sleep. */
  input(name: string): number {
    return this.withEffect().input(name);
  }

  /** For `Pins`, which asks to be told of every change that matters to its reader. */
  watchedInput(name: string): number {
    return this.context.input(name);
  }

  /** It only asks for a call into the firmware. */
  watchInput(name: string, band: Band): void {
    this.context.watchInput(name, band);
  }

  setPull(name: string, pull: 'up' | 'down'): void {
    if (pull === (this.pulls?.get(name) ?? 'up')) return;
    this.pulls ??= new Map();
    this.pulls.set(name, pull);
    this.withEffect().setPull(name, pull);
  }

  /** It only tells the journal. */
  thresholdChanged(name: string): void {
    this.context.thresholdChanged(name);
  }

  /** It only earns a note. */
  usesAsLimit(name: string): void {
    this.context.usesAsLimit(name);
  }

  setOutput(name: string, value: number): void {
    if (value === (this.outputs?.get(name) ?? 0)) return;
    this.outputs ??= new Map();
    this.outputs.set(name, value);
    this.withEffect().setOutput(name, value);
  }

  /** A loop that only earns the same note again may sleep. */
  note(text: string, kind: NoteKind, cause?: Cause): void {
    this.context.note(text, kind, cause);
  }

  /** Makes a callback an entry. */
  entry<Values extends unknown[]>(run: (...values: Values) => void): (...values: Values) => void {
    return (...values) => {
      this.onEntry();
      run(...values);
    };
  }

  private withEffect(): FirmwareContext {
    this.effects++;
    return this.context;
  }
}

class BoundaryMotor implements Motor {
  private gearing = 1;
  private microsteps = 0;
  private current = 100;

  constructor(
    private readonly motor: Motor,
    private readonly boundary: Boundary,
  ) {}

  get position(): number {
    return this.withEffectIfMoving().position;
  }

  get state(): MotionState {
    return this.withEffectIfMoving().state;
  }

  get moving(): boolean {
    return this.motor.moving;
  }

  /** A hand can turn the encoder at any time. */
  get encoder(): number {
    return this.withEffect().encoder;
  }

  get stepsPerCount(): number {
    return this.motor.stepsPerCount;
  }

  get stepsPerTurn(): number {
    return this.motor.stepsPerTurn;
  }

  get onIndex(): boolean {
    return this.withEffect().onIndex;
  }

  run(trajectory: Trajectory, onDone: () => void = () => undefined): void {
    this.withEffect().run(trajectory, this.boundary.entry(onDone));
  }

  halt(): void {
    this.withEffectIfMoving().halt();
  }

  setPosition(position: number): void {
    this.withEffect().setPosition(position);
  }

  setEncoder(counts: number): void {
    this.withEffect().setEncoder(counts);
  }

  setGearing(stepsPerUnit: number): void {
    if (stepsPerUnit !== this.gearing) this.withEffect().setGearing(stepsPerUnit);
    this.gearing = stepsPerUnit;
  }

  setServo(servo: boolean): void {
    this.withEffect().setServo(servo);
  }

  setMicrosteps(microsteps: number): void {
    if (microsteps !== this.microsteps) this.withEffect().setMicrosteps(microsteps);
    this.microsteps = microsteps;
  }

  setCurrent(percent: number): void {
    if (percent !== this.current) this.withEffect().setCurrent(percent);
    this.current = percent;
  }

  stepsToPhaseZero(direction: -1 | 1, cycleSteps: number): number {
    return this.withEffect().stepsToPhaseZero(direction, cycleSteps);
  }

  seeksSensor(end: 'lower' | 'upper', direction: -1 | 1, command?: string): void {
    this.motor.seeksSensor(end, direction, command);
  }

  nextIndex(direction: -1 | 1): number {
    return this.withEffect().nextIndex(direction);
  }

  watch(quantity: 'position' | 'encoder' | 'error', band: Band, onChange: (inside: boolean) => void): Watch {
    return this.withEffect().watch(quantity, band, this.boundary.entry(onChange));
  }

  private withEffect(): Motor {
    this.boundary.effects++;
    return this.motor;
  }

  private withEffectIfMoving(): Motor {
    return this.motor.moving ? this.withEffect() : this.motor;
  }
}
