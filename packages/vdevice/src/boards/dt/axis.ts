import { type MoveLimits, planStop, type Trajectory } from '@vbus/core-motion';
import type { Motor } from '../../board/motor.js';
import type { Activity, Feedback, Obstacle } from './activity.js';
import type { Firmware } from './firmware.js';
import { MODE } from './modes.js';
import type { Outcome } from './outcome.js';
import { PathGuard } from './path-guard.js';
import type { AnySetting, AxisSetting, DtTable } from './rows.js';
import { Settings } from './settings.js';

const BRAKING: Activity = { kind: 'stop' };

/** One axis as the firmware sees it: its settings, its units, and the one activity that it has at a time. */
export abstract class DtAxis {
  readonly settings: Settings<AxisSetting<DtTable>>;
  /** The value of `n`. */
  modes = 0;
  activity: Activity | undefined;
  feedback: Feedback | undefined;
  /** Where the activity is heading, or where the axis should rest. */
  goal = 0;
  /** Motor steps for each unit of the counter, with the sign of the direction. */
  gearing = 1;
  /** Motor steps for each unit in which positions and speeds are given. */
  stepsPerUnit = 1;
  /** The goal of a move that an overload has broken off, while a recovery program may yet take it up. */
  brokenGoal: number | undefined;
  readonly untilIdle: Outcome = { kind: 'until', test: () => !this.busy };
  private readonly guard = new PathGuard(this, (obstacle) => this.meet(obstacle));
  private nextLimits: MoveLimits | undefined;
  private activeLimits: MoveLimits | undefined;

  constructor(
    readonly board: Firmware,
    /** From 1. */
    readonly number: number,
    readonly motor: Motor,
  ) {
    this.settings = new Settings(board.dialect.commands, 'axis');
    motor.setCurrent(this.settings.get('m'));
  }

  /** The input that is the limit at an end, if the axis has one. */
  abstract limitPin(end: 'lower' | 'upper'): string | undefined;

  /** Whether the home or limit sensor at an end reads as tripped. */
  abstract isTripped(end: 'lower' | 'upper'): boolean;

  get busy(): boolean {
    return this.activity !== undefined && !this.activity.background;
  }

  /** The commanded position, which rolls over. Fine correction does not show in it. */
  get position(): number {
    return this.rolledOver(this.activity?.kind === 'trim' ? this.goal : this.motor.position);
  }

  get encoder(): number {
    return this.motor.encoder | 0;
  }

  /** The speeds and ramps that were set when the activity began. */
  get limits(): MoveLimits {
    return this.activeLimits ?? this.limitsAsSet();
  }

  set(name: AnySetting, value: number): void {
    this.settings.set(name, value);
    this.nextLimits = undefined;
    if (name === 'n') this.setModes(value);
    else if (name === 'j' || name === 'm') this.updateDrive();
  }

  /** Tells the motor its resolution and current as they are now set. `j0` is full steps. */
  updateDrive(): void {
    this.motor.setMicrosteps(this.settings.find('j') || 1);
    this.motor.setCurrent(this.settings.get('m'));
  }

  /** A position as the 32 bits of the counter hold it. */
  rolledOver(position: number): number {
    return position | 0;
  }

  /** `L`, or a setting like it, in units of the counter a second squared. */
  rateOf(factor: number): number {
    return (Math.max(1, factor) * this.board.dialect.accelerationFactor) / this.stepsPerUnit;
  }

  /** Whether the axis takes a commanded motion now. If not, a note has said why. */
  admitsMotion(): boolean {
    this.brokenGoal = undefined;
    return this.feedback?.admits() ?? true;
  }

  obstacle(direction: -1 | 1): Obstacle | undefined {
    if (!(this.modes & MODE.limits) || this.activity?.kind === 'homing') return undefined;
    const end = direction > 0 ? 'upper' : 'lower';
    if (!this.isTripped(end)) return undefined;
    const reason = `its ${end} limit is active; move the other way, or if it is not at that limit, check the sensor polarity (f)`;
    return { reason, deceleration: this.limitDeceleration(end) };
  }

  begin(activity: Activity): void {
    const previous = this.activity;
    this.activity = activity;
    this.activeLimits = this.limitsAsSet();
    previous?.end?.();
    this.board.axisChanged();
  }

  /** Runs the motor along a path for the present activity, unless an obstacle is in the way. */
  drive(path: Trajectory, onDone: () => void = this.arrive): void {
    if (!this.guard.follow(path)) return;
    this.motor.run(path, onDone);
  }

  readonly arrive = (): void => {
    this.goal = this.motor.position;
    if (this.feedback && !this.feedback.accepts()) return;
    this.finish();
    this.board.runner.wake();
  };

  /** Makes the activity take up the speeds and ramps as they are now set. */
  retune(): void {
    this.activeLimits = this.limitsAsSet();
    this.activity?.replan?.();
  }

  /** Slows to rest. */
  stop(): void {
    this.brokenGoal = undefined;
    if (!this.activity || this.activity.kind === 'trim') return;
    const replan = (): void => this.drive(planStop(this.motor.state, this.limits));
    if (this.motor.state.velocity === 0) this.halt();
    else {
      this.begin({ kind: 'stop', replan });
      replan();
    }
  }

  /** Stops dead. The string hears of it from the event queue, so that the caller can finish its own work first. */
  halt(): void {
    if (!this.activity) return;
    this.motor.halt();
    this.goal = this.motor.position;
    this.finish();
    if (!this.board.runner.executing) this.board.context.after(0, this.board.runner.wake);
  }

  /** Stops dead, and takes the other axis of a line or arc with it. */
  abort(): void {
    this.haltPartner();
    this.halt();
  }

  /** Sets the counter and the encoder. A motion under way keeps its place in the world. */
  setPosition(position: number): void {
    if (this.activity?.kind === 'trim') this.halt();
    this.brokenGoal = undefined;
    this.renumber(position);
    this.motor.setEncoder(position);
    this.feedback?.zeroed();
  }

  /** Sets the counter, and shifts the goal with it. */
  renumber(position: number): void {
    this.goal += position - this.motor.position;
    this.recount(position);
  }

  /** Sets the counter alone. */
  recount(position: number): void {
    this.motor.setPosition(position);
  }

  /** Positions and speeds are from now on in units of so many motor steps. The position is converted. */
  setUnits(stepsPerUnit: number): void {
    const factor = this.stepsPerUnit / stepsPerUnit;
    if (factor === 1) return;
    this.stepsPerUnit = stepsPerUnit;
    this.nextLimits = undefined;
    this.goal = Math.round(this.goal * factor) + 0;
    if (this.brokenGoal !== undefined) this.brokenGoal *= factor;
    this.recount(Math.round(this.motor.position * factor) + 0);
    this.setGearing(Math.sign(this.gearing) * stepsPerUnit);
    this.retune();
  }

  setGearing(gearing: number): void {
    this.gearing = gearing;
    this.motor.setGearing(gearing);
  }

  /** `name` is absent when it is a threshold, polarity or mode that has changed what the inputs mean. */
  inputChanged(_name?: string): void {
    this.activity?.inputChanged?.();
    this.guard.check();
  }

  protected abstract limitDeceleration(end: 'lower' | 'upper'): number | undefined;

  private setModes(modes: number): void {
    this.modes = modes;
    if (!(modes & MODE.limits)) return;
    for (const pin of [this.limitPin('lower'), this.limitPin('upper')]) if (pin) this.board.context.usesAsLimit(pin);
  }

  /** `V`, in units of the counter a second. */
  protected get topSpeed(): number {
    return this.settings.get('V');
  }

  private limitsAsSet(): MoveLimits {
    const { settings } = this;
    this.nextLimits ??= {
      speed: this.topSpeed,
      acceleration: this.rateOf(settings.get('L')),
      deceleration: this.rateOf(settings.find('aL') ?? settings.get('L')),
      startSpeed: settings.find('v') ?? 0,
      stopSpeed: settings.find('c') ?? 0,
    };
    return this.nextLimits;
  }

  private finish(): void {
    const { activity } = this;
    this.activity = undefined;
    this.activeLimits = undefined;
    this.guard.release();
    activity?.end?.();
    this.board.axisChanged();
  }

  private haltPartner(): void {
    const partner = this.activity?.partner;
    if (partner?.activity?.partner === this) partner.halt();
  }

  private meet({ reason, deceleration }: Obstacle): void {
    const { motor } = this;
    const atRest = motor.state.velocity === 0;
    this.board.context.note(
      `axis ${this.number} ${atRest ? 'does not move' : 'stopped'}: ${reason}`,
      atRest ? 'move-blocked' : 'stopped-by-input',
      { axis: this.number, byInput: true },
    );
    if (this.activity?.waitsAtObstacle) motor.halt();
    else if (deceleration === undefined || atRest) this.abort();
    else {
      this.haltPartner();
      this.begin(BRAKING);
      motor.run(planStop(motor.state, { ...this.limits, deceleration }), this.arrive);
    }
  }
}
