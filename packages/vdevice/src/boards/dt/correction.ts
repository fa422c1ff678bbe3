import { planMove } from '@vbus/core-motion';
import type { Watch } from '../../board/motor.js';
import type { Timer } from '../../clock/clock.js';
import type { Activity, Feedback } from './activity.js';
import type { DtAxis } from './axis.js';
import { MODE } from './modes.js';
import { moveTo } from './moves.js';
import type { AxisSetting, PmcTable, StepperTable } from './rows.js';
import type { Settings } from './settings.js';

/** The rest of a string that turns the mode on may still set the ratio and zero the counters. */
const FIRST_CHECK_MS = 1;
/** A fast scan can outrun the encoder within a microsecond, and thousands of retries must not follow at that rate. */
const MIN_RETRY_MS = 0.1;
const HAS_TARGET = new Set<Activity['kind']>(['move', 'trim', 's-curve', 'path']);

export interface CorrectedAxis extends DtAxis {
  readonly settings: Settings<AxisSetting<StepperTable | PmcTable>>;
  /** The encoder has fallen behind by more than `aC`. */
  stalled(): void;
  /** The retries are used up, or there are none to make. */
  overloaded(cause: string): void;
}

/** A stepper's encoder loop: position correction (`n8`) and overload report (`n16`). */
export class Correction implements Feedback {
  private retries = 0;
  private retriedMs = Number.NEGATIVE_INFINITY;
  private coarse: Watch | undefined;
  private fine: Watch | undefined;
  private timer: Timer | undefined;

  constructor(private readonly axis: CorrectedAxis) {}

  /** Takes up the modes and bands as they are now set. */
  configure(): void {
    const { axis } = this;
    this.coarse?.cancel();
    this.fine?.cancel();
    this.timer?.cancel();
    this.coarse = undefined;
    if (!this.corrects) {
      this.retries = 0;
      if (axis.activity?.kind === 'trim') axis.halt();
    }
    if (!(axis.modes & (MODE.correction | MODE.overloadReport))) return;
    this.coarse = this.watch(axis.settings.get('aC'));
    this.watchFine();
    const isOff = Math.abs(axis.motor.position - axis.motor.encoder) > this.fineBand;
    if (isOff || axis.brokenGoal !== undefined) this.checkSoon();
  }

  admits(): boolean {
    if (this.coarse && !this.coarse.inside) this.checkSoon();
    return true;
  }

  accepts(): boolean {
    const { axis, coarse } = this;
    if (!coarse) return true;
    if (!coarse.inside) this.stall();
    else if (this.corrects && this.offGoal) {
      if (axis.activity?.kind !== 'trim' || this.mayRetry()) this.trim(axis.activity?.background ?? false);
    } else {
      this.retries = 0;
      axis.board.recovery.attempts = 0;
      this.watchFine();
      return true;
    }
    return false;
  }

  zeroed(): void {
    this.configure();
  }

  private get corrects(): boolean {
    return (this.axis.modes & MODE.correction) !== 0;
  }

  /** A model without `ac` has no fine correction. */
  private get fineBand(): number {
    const { settings } = this.axis;
    return Math.min(settings.get('aC'), settings.find('ac') ?? Number.POSITIVE_INFINITY);
  }

  private get offGoal(): boolean {
    const { goal, motor, settings } = this.axis;
    return settings.find('ac') !== undefined && Math.abs(goal - motor.encoder) > this.fineBand;
  }

  private watch(counts: number): Watch {
    return this.axis.motor.watch('error', { min: -counts, max: counts }, (inside) => {
      if (!inside) this.check();
    });
  }

  private watchFine(): void {
    this.fine?.cancel();
    if (this.corrects) this.fine = this.watch(this.fineBand);
  }

  private checkSoon(): void {
    this.timer?.cancel();
    this.timer = this.axis.board.context.after(FIRST_CHECK_MS, () => this.check());
  }

  private check(): void {
    const { activity } = this.axis;
    if (!this.coarse || activity?.kind === 'homing') return;
    if (this.axis.board.context.nowMs - this.retriedMs < MIN_RETRY_MS) this.checkSoon();
    else if (!activity && this.corrects && this.axis.brokenGoal !== undefined) this.resume(this.axis.brokenGoal);
    else if (!this.coarse.inside) this.stall();
    else if (!activity && this.corrects && this.offGoal) this.trim(true);
  }

  private resume(goal: number): void {
    const { axis } = this;
    axis.brokenGoal = undefined;
    axis.recount(axis.motor.encoder);
    axis.goal = Math.round(goal) + 0;
    moveTo(axis, axis.goal);
  }

  private stall(): void {
    const { axis } = this;
    const { activity, motor } = axis;
    axis.stalled();
    if (!this.mayRetry()) return;
    this.retriedMs = axis.board.context.nowMs;
    motor.halt();
    axis.recount(motor.encoder);
    if (activity?.replan) activity.replan();
    else moveTo(axis, axis.goal);
  }

  private mayRetry(): boolean {
    const { axis, corrects } = this;
    const { settings } = axis;
    if (corrects && ++this.retries <= settings.get('au')) return true;
    if (corrects) {
      const { goal, activity } = axis;
      const hasTarget = !activity || HAS_TARGET.has(activity.kind);
      axis.abort();
      if (hasTarget && axis.board.recovery.handles(axis)) axis.brokenGoal = goal;
      axis.set('n', axis.modes & ~MODE.correction);
      this.configure();
      this.timer?.cancel();
    }
    const symptom = corrects
      ? `the encoder did not follow in ${settings.get('au')} retries, and position correction is now off`
      : `the encoder is more than ${settings.get('aC')} counts from the position`;
    axis.overloaded(`${symptom}; free the axis, and check that aE is 1000 x stepsPerCount and that z has zeroed both`);
    return false;
  }

  /** Fine correction: creeps to the goal at a count every `x` ms. */
  private trim(background: boolean): void {
    const { axis } = this;
    axis.recount(axis.motor.encoder);
    axis.begin({ kind: 'trim', background });
    const speed = 1000 / (axis.settings.find('x') ?? 1);
    axis.drive(planMove(axis.motor.state, axis.goal, { ...axis.limits, speed, startSpeed: speed, stopSpeed: speed }));
  }
}
