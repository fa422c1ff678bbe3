import { planStepRamp, type StepRamp } from '@vbus/core-motion';
import { type AxisStatus, axisIndex } from '@vbus/proto-kta';
import type { FirmwareContext } from '../../board/board.js';
import type { Motor } from '../../board/motor.js';
import type { Timer } from '../../clock/clock.js';
import { isActive } from './pins.js';
import type { AxisSettings } from './settings.js';

const TENTH_MS = 100;
const ROUNDING_TENTHS = 1e-6;

type Hold =
  | { readonly kind: 'none' }
  | { readonly kind: 'until-off' }
  | { readonly kind: 'timed'; readonly endMs: number; readonly timer: Timer };

/** One axis of a card: its step output, its direction output and its limit input. */
export class Channel {
  ramp: StepRamp;
  private forward = false;
  /** Which way the counter runs, which `DRON` and `DROF` do not change. */
  private countsUp = false;
  private hold: Hold = { kind: 'none' };
  private limitActive: boolean;

  constructor(
    private readonly context: FirmwareContext,
    readonly motor: Motor,
    /** Which of the card's axes this is, from 1. */
    private readonly number: number,
    readonly address: number,
    { position, ...ramp }: AxisSettings,
    private readonly onFinished: (channel: Channel) => void,
  ) {
    this.ramp = ramp;
    this.limitActive = isActive(context, this.limitInput);
    motor.setPosition(position);
  }

  get limitInput(): string {
    return `axis${this.number}.limit`;
  }

  get status(): AxisStatus {
    return { moving: this.motor.moving, forward: this.forward, limit: isActive(this.context, this.limitInput) };
  }

  /** What `DRST` reports. */
  get tenthsLeft(): number {
    const { hold } = this;
    if (hold.kind === 'timed')
      return Math.max(0, Math.ceil((hold.endMs - this.context.nowMs) / TENTH_MS - ROUNDING_TENTHS));
    return hold.kind === 'until-off' ? -1 : 0;
  }

  /** Replaces any move under way. With no distance to go, the axis is idle at once and `onFinished` is not called. */
  moveTo(target: number, ramp: StepRamp = this.ramp): void {
    const { motor } = this;
    motor.halt();
    let distance = target - motor.position;
    if (distance === 0) return;
    if (this.status.limit && Math.abs(distance) > 1) {
      this.context.note(
        `moved axis ${this.address} one step of ${Math.abs(distance)}: its limit input is active; ` +
          'step off the switch with one command per step',
        'move-blocked',
        { axis: axisIndex(this.address) + 1, byInput: true },
      );
      distance = Math.sign(distance);
    }
    this.countsUp = distance > 0;
    this.setDirection(this.countsUp);
    motor.setGearing(1);
    motor.run(planStepRamp(motor.position, motor.position + distance, ramp), () => this.onFinished(this));
  }

  setPosition(position: number): void {
    if (!this.motor.moving) this.motor.setPosition(position);
    else
      this.context.note(
        `left the position of axis ${this.address} alone: it is moving; send POSN once it is idle`,
        'command-ignored',
      );
  }

  /** Turns the direction output on for a time. A negative time has no end, and 0 turns it off. */
  holdDirection(tenths: number): void {
    this.overrideDirection(tenths !== 0);
    if (tenths < 0) this.hold = { kind: 'until-off' };
    if (tenths <= 0) return;
    const timer = this.context.after(tenths * TENTH_MS, () => this.overrideDirection(false));
    this.hold = { kind: 'timed', endMs: this.context.nowMs + tenths * TENTH_MS, timer };
  }

  limitChanged(): void {
    const wasActive = this.limitActive;
    this.limitActive = this.status.limit;
    if (wasActive || !this.limitActive || !this.motor.moving) return;
    this.motor.halt();
    this.context.note(
      `halted axis ${this.address} at ${this.motor.position}: its limit input went active; ` +
        'until it clears, each move makes one step',
      'stopped-by-input',
    );
    this.onFinished(this);
  }

  shutDown(): void {
    this.motor.halt();
    this.setDirection(false);
  }

  private setDirection(forward: boolean): void {
    if (this.hold.kind === 'timed') this.hold.timer.cancel();
    this.hold = { kind: 'none' };
    this.forward = forward;
    this.context.setOutput(`direction${this.number}`, Number(forward));
  }

  /** The motor's driver obeys the direction output, whatever the card is counting. */
  private overrideDirection(forward: boolean): void {
    this.setDirection(forward);
    if (!this.motor.moving) return;
    this.motor.setGearing(forward === this.countsUp ? 1 : -1);
    if (forward === this.countsUp) return;
    this.context.note(
      `axis ${this.address} now turns against its count: its direction output changed during a move; ` +
        'keep DRON and DROF for axes without a motor',
      'wrong-direction',
    );
  }
}
