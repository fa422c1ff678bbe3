import { planSCurve } from '@vbus/core-motion';
import { ERROR } from '@vbus/proto-allmotion';
import { DtAxis } from '../dt/axis.js';
import { type HomingRules, home } from '../dt/homing.js';
import { MODE } from '../dt/modes.js';
import { moveTo, Run, runWithoutEnd, type Sense, targetOf } from '../dt/moves.js';
import type { AllMotionTable, AxisSetting } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import { Follower } from './follower.js';
import { Joystick } from './joystick.js';

/** The value of `N` that makes a potentiometer the encoder. */
const POTENTIOMETER_ENCODER = 3;

/** What the axes of all four AllMotion boards have in common. */
export abstract class AllMotionAxis extends DtAxis {
  declare readonly settings: Settings<AxisSetting<AllMotionTable>>;
  homeFailed = false;
  /** The reading of the joystick at rest. Until `z` sets it, that is mid-scale. */
  joystickZero: number | undefined;
  private follower: Follower | undefined;

  /** The input that commands position or speed, if this axis has one. */
  abstract get commandPotentiometer(): string | undefined;
  /** The input that `N3` makes the encoder, if this axis has one. */
  abstract get feedbackPotentiometer(): string | undefined;
  /** What `n64` follows, if this axis can. */
  abstract get followedCount(): number | undefined;
  /** Whether `ad` is in units of the potentiometer's reading, rather than of the position that it commands. */
  abstract get hasDeadBandInReading(): boolean;

  /** The direction that a switch gives the joystick, in the mode where one does. */
  get switchedDirection(): -1 | 1 | undefined {
    return undefined;
  }

  /** The direction that the endless move under way was given, if there is one. A joystick's counts too. */
  get runDirection(): -1 | 1 | undefined {
    const { activity } = this;
    return activity instanceof Run || activity instanceof Joystick ? activity.direction : undefined;
  }

  override get encoder(): number {
    if (!this.encoderPin) return super.encoder;
    return Math.min(this.board.pins.converter.fullScale, Math.max(0, this.motor.encoder));
  }

  /** The potentiometer that is the encoder at present, if one is. */
  protected get encoderPin(): string | undefined {
    return this.settings.get('N') === POTENTIOMETER_ENCODER ? this.feedbackPotentiometer : undefined;
  }

  /** `A`, `P` or `D`. */
  move(sense: Sense, operand: number): void {
    if (!this.admitsMotion()) return;
    const target = targetOf(this, sense, operand);
    if (target !== undefined) this.travel(target);
    else if (sense !== 'to') this.run(sense);
  }

  /** A move to a position, with the S-curve and backlash compensation as they are set. */
  travel(target: number): void {
    const overshoot = target > this.motor.position ? this.settings.get('K') : 0;
    const jerkFactor = this.settings.find('aj') ?? 0;
    if (jerkFactor === 0 || this.motor.moving || target === this.motor.position) {
      moveTo(this, target, overshoot);
      return;
    }
    this.goal = target;
    this.begin({ kind: 's-curve' });
    const limits = { ...this.limits, jerk: this.rateOf(jerkFactor) };
    const approach = (): void => this.drive(planSCurve(this.motor.position, this.goal, limits));
    if (overshoot === 0) approach();
    else this.drive(planSCurve(this.motor.position, target + overshoot, limits), approach);
  }

  home(operand: number): void {
    this.homeFailed = false;
    home(this, {
      ...this.homingRules(operand),
      missed: (reason) => {
        this.homeFailed = true;
        this.board.fail(
          ERROR.initialization,
          `axis ${this.number} failed to home (error 1): ${reason}`,
          'home-failed',
          this.number,
        );
      },
    });
  }

  /** `z`. In joystick mode it sets the joystick's rest point instead of the position. */
  zero(operand: number): void {
    const pin = this.commandPotentiometer;
    if (this.modes & MODE.joystick && pin) {
      this.joystickZero = operand === 0 ? this.board.pins.reading(pin) : operand;
      this.inputChanged();
    } else this.setPosition(operand);
  }

  override setPosition(position: number): void {
    super.setPosition(position);
    this.follower?.counterWasSet();
    this.readEncoderPin();
  }

  /** `n` or `N` has been set. */
  modesChanged(): void {
    const follows = this.modes & (MODE.potentiometer | MODE.followCount);
    this.follower = follows ? (this.follower ?? new Follower(this)) : undefined;
    this.inputChanged();
  }

  override inputChanged(name?: string): void {
    if (name !== undefined && name === this.encoderPin) this.readEncoderPin();
    super.inputChanged(name);
    this.follower?.update();
  }

  /** A potentiometer is absolute, so the encoder starts from its reading. From there on it turns with the carriage. */
  readEncoderPin(): void {
    const pin = this.encoderPin;
    const { pins, context } = this.board;
    const turnsWithEncoder = this.number === 1 && context.options.potentiometer;
    if (pin) this.motor.setEncoder(turnsWithEncoder ? pins.reading(pin) : pins.follow(pin));
  }

  protected abstract homingRules(operand: number): Omit<HomingRules, 'missed'>;

  protected limitDeceleration(): number | undefined {
    const factor = this.settings.find('aaL') ?? 0;
    return factor === 0 ? undefined : this.rateOf(factor);
  }

  private run(direction: -1 | 1): void {
    const pin = this.commandPotentiometer;
    if (this.modes & MODE.joystick && pin) new Joystick(this, pin, direction).start();
    else runWithoutEnd(this, direction);
  }
}
