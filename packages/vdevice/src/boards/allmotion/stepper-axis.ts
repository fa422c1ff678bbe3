import type { Motor } from '../../board/motor.js';
import type { Activity, Obstacle } from '../dt/activity.js';
import { type CorrectedAxis, Correction } from '../dt/correction.js';
import type { HomingRules } from '../dt/homing.js';
import { MODE } from '../dt/modes.js';
import type { AxisSetting, StepperTable } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import { AllMotionAxis } from './axis.js';
import type { StepperFirmware } from './stepper.js';
import { SwitchControl } from './switches.js';

const EXTRA_HOMING_STEPS = 400;
const BACK_OUT_STEPS = 10_000;
const FULL_STEPS_PER_CYCLE = 4;

/** How an axis homes, by the value of `N`. */
const SEEKS: Readonly<Record<number, HomingRules['seeks']>> = {
  2: 'index',
  4: 'sensor, then index',
  5: 'index',
  6: 'index',
};

/** An axis of an EZHR board or an EZ4AXIS. Potentiometers and the followed count reach axis 1 only. */
export class StepperAxis extends AllMotionAxis implements CorrectedAxis {
  declare readonly settings: Settings<AxisSetting<StepperTable>>;
  declare readonly board: StepperFirmware;
  private readonly switch1: SwitchControl;
  private readonly switch2: SwitchControl;

  constructor(board: StepperFirmware, number: number, motor: Motor) {
    super(board, number, motor);
    this.switch1 = new SwitchControl(this, 'switch1');
    this.switch2 = new SwitchControl(this, 'switch2');
  }

  get commandPotentiometer(): string | undefined {
    return this.number === 1 ? 'opto2' : undefined;
  }

  get feedbackPotentiometer(): string | undefined {
    return this.number === 1 ? 'opto1' : undefined;
  }

  get followedCount(): number | undefined {
    return this.number === 1 ? this.board.secondCount : undefined;
  }

  get hasDeadBandInReading(): boolean {
    return false;
  }

  override get switchedDirection(): -1 | 1 | undefined {
    if (!(this.modes & MODE.switchedDirection)) return undefined;
    return this.board.isHigh(this.modes & MODE.limits ? 'opto1' : 'switch1') ? 1 : -1;
  }

  limitPin(end: 'lower' | 'upper'): string {
    return this.board.sensorPin(this.number, end);
  }

  isTripped(end: 'lower' | 'upper'): boolean {
    const { board } = this;
    return board.isHigh(board.sensorPin(this.number, end)) !== (this.settings.get('f') === 1);
  }

  /** The counter is in microsteps, whatever the encoder ratio. */
  override rolledOver(position: number): number {
    const span = 2 ** 32 / this.stepsPerUnit;
    const laps = Math.floor(position / span + 0.5);
    return laps === 0 ? position : Math.round(position - laps * span) + 0;
  }

  override obstacle(direction: -1 | 1): Obstacle | undefined {
    return this.switch1.obstacle ?? this.switch2.obstacle ?? super.obstacle(direction);
  }

  override begin(activity: Activity): void {
    super.begin(activity);
    if (activity.kind !== 'move') this.switch2.read();
  }

  override inputChanged(name?: string): void {
    if (name === undefined || name === 'switch1') this.switch1.update(name !== undefined);
    if (name === undefined || name === 'switch2') this.switch2.update(name !== undefined);
    super.inputChanged(name);
  }

  override modesChanged(): void {
    if (this.hasCorrection && this.modes & (MODE.correction | MODE.overloadReport))
      this.feedback ??= new Correction(this);
    this.correctionChanged();
    super.modesChanged();
  }

  correctionChanged(): void {
    if (this.feedback instanceof Correction) this.feedback.configure();
  }

  stalled(): void {}

  overloaded(cause: string): void {
    this.board.recovery.overload(this, cause, this.settings.get('u'));
  }

  protected get hasCorrection(): boolean {
    return true;
  }

  protected homingRules(operand: number): Omit<HomingRules, 'missed'> {
    const mode = this.settings.get('N');
    const phase = FULL_STEPS_PER_CYCLE * (this.settings.find('j') ?? 1);
    return {
      allowance: operand + EXTRA_HOMING_STEPS,
      backOut: BACK_OUT_STEPS,
      seeks: SEEKS[mode] ?? 'sensor',
      zero: mode === 5 || mode === 6 ? 'coast' : phase,
    };
  }
}
