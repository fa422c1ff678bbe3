import type { MoveLimits } from '@vbus/core-motion';
import type { NoteKind } from '../../notes/kinds.js';
import { DtAxis } from '../dt/axis.js';
import { type CorrectedAxis, Correction } from '../dt/correction.js';
import { home } from '../dt/homing.js';
import { MODE } from '../dt/modes.js';
import { moveTo, Run, runWithoutEnd, type Sense, targetOf } from '../dt/moves.js';
import type { AxisSetting, PmcTable } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import type { PmcFirmware } from './firmware.js';

/** Axis 5 runs on the solenoid connector, with no sensors. */
export const MOTOR_PORTS = 4;
const AXES_WITH_ENCODER = 2;
const CROWDED_STEPS_PER_SECOND = 32_000;
const UNITY_RATIO = 1000;
const FAULTS = ['', 'its motor is not connected', 'over current', 'over temperature'];

/** The decimal digit of a value that stands for `weight`. */
export function digit(value: number, weight: number): number {
  return Math.floor(value / weight) % 10;
}

/** In `f` and `I`, trigger modes 0 and 1 act on a high level, and 2 and 3 on a low one. */
export function isActive(trigger: number, high: boolean): boolean {
  return high === trigger < 2;
}

/** Trigger modes 0 and 2 pull the input up, and 1 and 3 down. */
export function pullOf(trigger: number): 'up' | 'down' {
  return trigger % 2 === 0 ? 'up' : 'down';
}

export class PmcAxis extends DtAxis implements CorrectedAxis {
  declare readonly settings: Settings<AxisSetting<PmcTable>>;
  declare readonly board: PmcFirmware;
  stallFlag = false;
  overloadFlag = false;
  /** The code that `?a0` gives. It stays until `U` clears it. */
  fault = 0;
  private correction: Correction | undefined;
  private stepsPerCount = 1;

  get corrects(): boolean {
    return this.number <= AXES_WITH_ENCODER && (this.modes & MODE.correction) !== 0;
  }

  get isHoming(): boolean {
    return this.activity?.kind === 'homing';
  }

  override get encoder(): number {
    return this.number <= AXES_WITH_ENCODER ? super.encoder : 0;
  }

  override get limits(): MoveLimits {
    const limits = super.limits;
    if (!this.board.isCrowded || !this.isTooFastForCrowd) return limits;
    return { ...limits, speed: CROWDED_STEPS_PER_SECOND / this.stepsPerCount };
  }

  private get isTooFastForCrowd(): boolean {
    return this.number <= MOTOR_PORTS && super.limits.speed * this.stepsPerCount > CROWDED_STEPS_PER_SECOND;
  }

  /** The fourth motor port has started, or one of the four has stopped. */
  crowdingChanged(): void {
    if (!this.activity || !this.isTooFastForCrowd) return;
    if (this.board.isCrowded)
      this.note(`is held to ${CROWDED_STEPS_PER_SECOND} steps/s while all four axes run`, 'speed-limited');
    this.activity.replan?.();
  }

  isSensorHigh(end: 'lower' | 'upper'): boolean {
    return this.board.pins.isHigh(`axis${this.number}.${end}`);
  }

  limitPin(end: 'lower' | 'upper'): string | undefined {
    return this.number > MOTOR_PORTS ? undefined : `axis${this.number}.${end}`;
  }

  isTripped(end: 'lower' | 'upper'): boolean {
    if (this.number > MOTOR_PORTS) return false;
    return isActive(this.triggerOf(end), this.isSensorHigh(end));
  }

  updatePulls(): void {
    for (const end of ['lower', 'upper'] as const) {
      const pin = this.limitPin(end);
      if (pin) this.board.context.setPull(pin, pullOf(this.triggerOf(end)));
    }
  }

  override inputChanged(name?: string): void {
    super.inputChanged(name);
    if (name?.startsWith(`axis${this.number}.`)) this.noteIfThroughSensor(this.motor.state.velocity);
  }

  move(sense: Sense, operand: number): void {
    if (this.isHoming)
      this.note('gives up homing for a new move, and is not zeroed; wait for it with W or ?aS first', 'home-failed');
    const target = targetOf(this, sense, operand);
    // Clients that hold an axis in speed mode stop it by asking for a speed of 0.
    if (target === undefined && this.settings.get('V') === 0) {
      this.stop();
      return;
    }
    if (!this.admitsMotion()) return;
    if (target !== undefined) moveTo(this, target);
    else if (sense !== 'to' && !this.isRunning(sense)) runWithoutEnd(this, sense);
    this.noteIfThroughSensor(target === undefined ? Number(sense) : target - this.motor.position);
  }

  home(allowance: number): void {
    home(this, {
      allowance,
      backOut: allowance,
      seeks: 'sensor',
      zero: 'edge',
      missed: (reason) => {
        this.setPosition(0);
        this.board.context.note(
          `axis ${this.number} is zeroed, with no error, but not homed: ${reason}`,
          'home-failed',
          { axis: this.number },
        );
      },
    });
  }

  override admitsMotion(): boolean {
    if (this.board.emergencyStop.latched) {
      this.note('does not move: the emergency stop is latched; clear it with X1', 'move-blocked', true);
      return false;
    }
    if (this.settings.get('V') === 0) this.note('gets nowhere: its speed is 0; send T, then set V', 'move-blocked');
    // The rest of the string may still switch the motor on, as in "C0O1".
    if (this.settings.get('O') === 0) this.board.context.after(0, () => this.noteIfOff());
    if (this.fault !== 0) this.noteFault();
    return super.admitsMotion();
  }

  /** `n`, `aE`, `aC`, `O` or a fault has changed. */
  reconfigure(): void {
    const hasLoop = this.number <= AXES_WITH_ENCODER && (this.modes & (MODE.correction | MODE.overloadReport)) !== 0;
    this.stepsPerCount = hasLoop ? this.settings.get('aE') / UNITY_RATIO : 1;
    this.setUnits(this.stepsPerCount);
    this.setGearing(this.settings.get('O') === 1 && this.fault === 0 ? this.stepsPerCount : 0);
    if (hasLoop) this.correction ??= new Correction(this);
    this.feedback = this.correction;
    this.correction?.configure();
    this.inputChanged();
  }

  /** Takes on the fault that the drive reports, and with `clear`, lets go of one that it no longer does. */
  readFault(clear: boolean): void {
    const pin = `axis${this.number}.fault`;
    const code = Math.round(this.board.context.input(pin));
    this.board.pins.watch.watchValue(pin, { min: code - 0.5, max: code + 0.5 });
    const reported = Math.min(FAULTS.length - 1, Math.max(0, code));
    if (reported === 0 && !clear) return;
    this.fault = reported;
    if (reported !== 0) this.noteFault();
    this.reconfigure();
  }

  stalled(): void {
    this.stallFlag = true;
  }

  overloaded(cause: string): void {
    this.overloadFlag = true;
    this.abort();
    // Without correction, positions are in steps again.
    if (!(this.modes & MODE.overloadReport)) this.reconfigure();
    this.board.recovery.overload(this, cause, 0);
  }

  protected limitDeceleration(end: 'lower' | 'upper'): number | undefined {
    return digit(this.settings.get('f'), end === 'lower' ? 1000 : 100) === 1 ? undefined : this.limits.deceleration;
  }

  private triggerOf(end: 'lower' | 'upper'): number {
    return digit(this.settings.get('f'), end === 'lower' ? 10 : 1);
  }

  /** A program that sends `n2` once may take it to be for the whole board. */
  private noteIfThroughSensor(heading: number): void {
    if (heading === 0 || this.modes & MODE.limits || this.isHoming) return;
    const end = heading > 0 ? 'upper' : 'lower';
    const other = this.board.axes.find(({ modes }) => modes & MODE.limits);
    if (!other || !this.isTripped(end)) return;
    this.note(
      `runs through its ${end} sensor: n2 is for one axis, and axis ${other.number} has it; send aM${this.number}n2 too`,
      'limit-ignored',
    );
  }

  private isRunning(direction: -1 | 1): boolean {
    const { activity } = this;
    return activity instanceof Run && activity.direction === direction && super.limits.speed === this.settings.get('V');
  }

  private noteIfOff(): void {
    if (this.busy && this.settings.get('O') === 0)
      this.note('counts steps without turning: its motor is off; send O1', 'move-blocked');
  }

  private noteFault(): void {
    this.note(
      `has its drive shut off (${FAULTS[this.fault]}); set axis${this.number}.fault to 0, then send U1 and U0`,
      'drive-fault',
    );
  }

  private note(text: string, kind: NoteKind, byInput = false): void {
    this.board.context.note(`axis ${this.number} ${text}`, kind, { axis: this.number, byInput });
  }
}
