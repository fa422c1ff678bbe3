import { planRun } from '@vbus/core-motion';
import type { Watch } from '../../board/motor.js';
import type { Timer } from '../../clock/clock.js';
import type { Feedback } from '../dt/activity.js';
import type { DtAxis } from '../dt/axis.js';

/** For each percent of torque: counts a second gained each second, and the speed where friction holds a free axis. */
const TORQUE_ACCELERATION = 100;
const TORQUE_SPEED = 200;

export interface ServoLimits {
  /** How long the axis may be held off its commanded position. */
  readonly timeoutMs: number;
  /** How many recovery programs may run before program 12. 0 sets no limit. */
  readonly maxRecoveries: number;
}

/** A servo that follows its commanded position exactly unless the mechanism holds it, and gives up if that lasts. */
export class Servo implements Feedback {
  state: 'holding' | 'pushing' | 'overloaded' | 'free' = 'holding';
  private readonly lag: Watch;
  private timeout: Timer | undefined;

  constructor(
    private readonly axis: DtAxis,
    private readonly limits: () => ServoLimits,
  ) {
    axis.setGearing(axis.motor.stepsPerCount);
    axis.motor.setServo(true);
    this.lag = axis.motor.watch('error', { min: 0, max: 0 }, () => this.watchLag());
  }

  admits(): boolean {
    const { axis } = this;
    if (this.state === 'free') {
      axis.board.context.note(
        `axis ${axis.number} does not move: r0 has switched its servo off; send r1`,
        'move-blocked',
      );
      return false;
    }
    if (this.state !== 'holding') this.engage();
    return true;
  }

  accepts(): boolean {
    if (this.lag.inside) this.axis.board.recovery.attempts = 0;
    return true;
  }

  zeroed(): void {
    const { motor } = this.axis;
    this.enter(this.state);
    // The loop no longer owes what it was behind, so that is not lost from the new zero.
    motor.setPosition(motor.position);
  }

  /** Holds the axis where the encoder says it is. */
  engage(): void {
    const { axis } = this;
    axis.abort();
    this.enter('holding');
    axis.renumber(axis.motor.encoder);
    // A carriage that was held between two counts would otherwise lag by that fraction for ever.
    axis.motor.setEncoder(axis.motor.position);
  }

  release(): void {
    this.axis.abort();
    this.enter('free');
  }

  /** Torque mode: pushes forwards with no regard for position. */
  push(percent: number): void {
    const { axis } = this;
    axis.begin({ kind: 'torque', background: true });
    this.enter('pushing');
    axis.drive(planRun(axis.motor.state, percent * TORQUE_SPEED, { acceleration: percent * TORQUE_ACCELERATION }));
  }

  private enter(state: Servo['state']): void {
    this.state = state;
    this.timeout?.cancel();
    this.axis.motor.setServo(state === 'holding');
  }

  private watchLag(): void {
    this.timeout?.cancel();
    if (this.state !== 'holding' || this.lag.inside) return;
    const { axis } = this;
    const { timeoutMs, maxRecoveries } = this.limits();
    this.timeout = axis.board.context.after(timeoutMs, () => {
      this.enter('overloaded');
      const cause = `it was held off its position for ${timeoutMs} ms, and its servo is now off; free it, then send a new move`;
      axis.board.recovery.overload(axis, cause, maxRecoveries);
    });
  }
}
