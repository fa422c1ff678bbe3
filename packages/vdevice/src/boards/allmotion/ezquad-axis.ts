import type { Motor } from '../../board/motor.js';
import type { HomingRules } from '../dt/homing.js';
import { MODE } from '../dt/modes.js';
import type { AxisSetting, EzQuadTable } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import { AllMotionAxis } from './axis.js';
import { PulseCounter } from './counter.js';
import type { AllMotionFirmware } from './firmware.js';
import { Servo } from './servo.js';

const MIN_BACK_OUT_COUNTS = 10_000;
const NO_ENCODER = 0;
const HOME_TO_INDEX = 2;
const AXES_WITH_EXTRA_ENCODER = 2;
const DRIVERS = 4;

/** The names of inputs 1 to 4, for each axis. */
const PINS = [1, 2, 3, 4].map((axis) => ['adc1', 'adc2', 'lower', 'upper'].map((pin) => `axis${axis}.${pin}`));

/** One channel of an EZQUAD SERVO: a servo, four inputs and four drivers. */
export class EzQuadAxis extends AllMotionAxis {
  declare readonly settings: Settings<AxisSetting<EzQuadTable>>;
  declare readonly board: AllMotionFirmware;
  readonly servo: Servo;
  private readonly extraEncoder: PulseCounter | undefined;
  private switch2WasHigh: boolean;

  constructor(board: AllMotionFirmware, number: number, motor: Motor) {
    super(board, number, motor);
    this.servo = new Servo(this, () => ({ timeoutMs: this.settings.get('u'), maxRecoveries: this.settings.get('au') }));
    this.feedback = this.servo;
    if (number <= AXES_WITH_EXTRA_ENCODER) this.extraEncoder = new PulseCounter(board, `axis${number}.encoder2`);
    this.switch2WasHigh = this.level(2);
  }

  get commandPotentiometer(): string {
    return this.pin(1);
  }

  get feedbackPotentiometer(): string {
    return this.pin(1);
  }

  get followedCount(): number | undefined {
    return this.extraEncoder?.count;
  }

  get hasDeadBandInReading(): boolean {
    return true;
  }

  /** The name of input 1 to 4. */
  pin(input: number): string {
    return PINS[this.number - 1]?.[input - 1] ?? '';
  }

  /** Input 1 to 4 as `?4`, `H` and `S` see it. */
  level(input: number): boolean {
    const { pins, settings } = this.board;
    return pins.isHigh(this.pin(input)) !== ((settings.get('ap') & (1 << (input - 1))) !== 0);
  }

  limitPin(end: 'lower' | 'upper'): string {
    return this.pin(end === 'lower' ? 3 : 4);
  }

  isTripped(end: 'lower' | 'upper'): boolean {
    return this.board.pins.isHigh(this.limitPin(end)) !== (this.settings.get('f') === 1);
  }

  /** Switches the drivers in `mask` to their bits in `bits`, which also ends their pulsing. */
  setDrivers(mask: number, bits: number): void {
    this.set('J', (this.settings.get('J') & ~mask) | (bits & mask));
    for (let index = 0; index < DRIVERS; index++) {
      if (mask & (1 << index)) this.setDuty(index + 1, (bits >> index) & 1);
    }
  }

  setDuty(driver: number, duty: number): void {
    this.board.context.setOutput(`axis${this.number}.driver${driver}`, duty);
  }

  override home(operand: number): void {
    if (this.modes & MODE.limits) {
      this.board.context.note(
        `axis ${this.number} homes with its limits on, which spoils a real home; send n0 first`,
        'home-unreliable',
      );
    }
    super.home(operand);
  }

  override zero(operand: number): void {
    if (this.extraEncoder) this.extraEncoder.count = 0;
    super.zero(operand);
  }

  override stop(): void {
    if (this.servo.state === 'pushing') this.servo.engage();
    else super.stop();
  }

  /** The servo holds the reading that it finds, so the counter takes it on too. */
  override readEncoderPin(): void {
    if (!this.encoderPin) return;
    super.readEncoderPin();
    this.renumber(this.motor.encoder);
  }

  override inputChanged(name?: string): void {
    const wasHigh = this.switch2WasHigh;
    this.switch2WasHigh = this.level(2);
    if (name === this.pin(2) && wasHigh && !this.switch2WasHigh && this.runDirection === -1) {
      this.board.context.note(
        `axis ${this.number} stops: a falling edge on ${name} ends an endless move backwards`,
        'stopped-by-input',
      );
      this.stop();
    }
    super.inputChanged(name);
  }

  protected override get topSpeed(): number {
    const { motor, settings } = this;
    return settings.get('V') * (settings.get('N') === NO_ENCODER ? motor.stepsPerTurn / motor.stepsPerCount : 1);
  }

  protected homingRules(allowance: number): Omit<HomingRules, 'missed'> {
    const seeks = this.settings.get('N') === HOME_TO_INDEX ? 'index' : 'sensor';
    return { allowance, backOut: Math.max(allowance, MIN_BACK_OUT_COUNTS), seeks, zero: 'edge' };
  }
}
