import {
  encodeStatus,
  encodeVersion,
  encodeVersionDate,
  LIMIT_REQUESTS,
  REGISTERS,
  type RegisterName,
  type RegisterRow,
  SUBCLASSES,
  type Subclass,
  wireName,
} from '@vbus/proto-gen2';
import type { FirmwareContext } from '../../board/board.js';
import { isSupplyLow } from './hardware.js';
import { LensAxis } from './lens-axis.js';
import { configOf, isSetupName, loadSetup, type MotorNumber, type Setup } from './setup.js';

const HARDWARE_VERSION = [2, 0, 0, 0];
const HARDWARE_DATE = { year: 2018, month: 6, day: 15 };
const FIRMWARE_VERSION = [1, 0, 0, 0];
const SERIAL_NUMBER = 100_001;
const PWM_PER_PERCENT = 10;

/** The first dotted number of the rig file's identity string. */
function firmwareVersion(identity = ''): number[] {
  const parts = /\d+(\.\d+)+/.exec(identity)?.[0] ?? /\d+/.exec(identity)?.[0];
  return parts?.split('.').map((part) => Math.min(255, Number(part))) ?? FIRMWARE_VERSION;
}

/** The controller's registers, and what reading and writing them does. */
export class RegisterFile {
  readonly setup: Setup;
  /** Empty on an LED controller. */
  readonly axes: readonly LensAxis[];
  private readonly subclass: Subclass;
  private readonly lamps: number;
  /** What the registers that are requests, not state, were last given. */
  private readonly requests: Partial<Record<RegisterName, number>> = {};
  private pwm = 0;

  constructor(private readonly context: FirmwareContext) {
    this.subclass = context.options.subclass as Subclass;
    this.lamps = this.subclass === 'led' ? Number(context.options.leds) : 0;
    this.setup = loadSetup(context.eeprom);
    this.axes = context.motors.map((motor, index) => new LensAxis(context, motor, index === 0 ? 1 : 2, this.setup));
    if (this.lamps > 0) this.light(this.setup.led_default);
  }

  /** Why this controller lacks a register, if it does. */
  absence(name: RegisterName): string | undefined {
    const row: RegisterRow = REGISTERS[name];
    if (!row.led || this.subclass === 'led') return undefined;
    return `only the led subclass has register ${wireName(name)}, and this controller is ${this.subclass}`;
  }

  read(name: RegisterName): number {
    if (isSetupName(name)) return this.setup[name];
    const { motor = 1 }: RegisterRow = REGISTERS[name];
    const axis = this.axes[motor - 1];
    switch (name) {
      case 'productid':
        return REGISTERS.productid.default;
      case 'versionhw':
        return encodeVersion(HARDWARE_VERSION);
      case 'versiondate':
        return encodeVersionDate(HARDWARE_DATE);
      case 'versionsw':
        return encodeVersion(firmwareVersion(this.context.firmware));
      case 'productid_subclass':
        return SUBCLASSES[this.subclass];
      case 'product_serialnum':
        return SERIAL_NUMBER;
      case 'target_1':
      case 'target_2':
        return axis?.target ?? 0;
      case 'current_1':
      case 'current_2':
        return axis?.drive.position ?? 0;
      case 'setup_limit_1':
      case 'setup_limit_2':
        return axis?.travel ?? 0;
      case 'status_1':
      case 'status_2':
        return this.status(axis);
      case 'led_pwm':
        return this.pwm;
      case 'increment_1':
      case 'increment_2':
      case 'limit_1':
      case 'limit_2':
      case 'led_increment':
        return this.requests[name] ?? 0;
    }
  }

  /** Takes a value that the table allows. Returns why it is refused all the same, if it is. */
  write(name: RegisterName, value: number): string | undefined {
    const { motor }: RegisterRow = REGISTERS[name];
    if (isSetupName(name)) {
      this.changeSetup({ [name]: value });
      return undefined;
    }
    const refusal = motor ? this.steer(name, motor, value) : undefined;
    if (!motor) this.light(name === 'led_increment' ? this.pwm + value : value);
    if (refusal === undefined) this.requests[name] = value;
    return refusal;
  }

  changeSetup(changes: Partial<Setup>): void {
    const before = { ...this.setup };
    Object.assign(this.setup, changes);
    for (const axis of this.axes) {
      const { number } = axis;
      const { farIsHome } = configOf(this.setup, number);
      if (farIsHome !== configOf(before, number).farIsHome && farIsHome !== axis.drive.farIsHome) {
        this.context.note(
          `motor ${number} counts from its old home until a limit seek; send "write limit_${number} 0"`,
          'setting-pending',
        );
      }
      axis.review();
    }
  }

  private steer(name: RegisterName, motor: MotorNumber, value: number): string | undefined {
    const axis = this.axes[motor - 1];
    if (!axis) return 'an LED controller has no motors; its registers are 0x40 to 0x42';
    const isLimit = name === `limit_${motor}`;
    if (isLimit && value === LIMIT_REQUESTS.abort) axis.abort();
    else if (axis.obstacle !== undefined) return axis.obstacle;
    else if (isLimit) axis.seekEnd(value === LIMIT_REQUESTS.home ? 'home' : 'far');
    else {
      const target = name === `target_${motor}` ? value : axis.origin + value;
      if (target < 0 || target > axis.travel) {
        return `${target} is outside the travel of motor ${motor}; keep to 0..${axis.travel} (setup_limit_${motor})`;
      }
      axis.moveTo(target);
    }
    return undefined;
  }

  private light(pwm: number): void {
    const { min, max } = REGISTERS.led_pwm.range;
    this.pwm = Math.min(max, Math.max(min, pwm));
    for (let lamp = 1; lamp <= this.lamps; lamp++) this.context.setOutput(`led${lamp}`, this.pwm / PWM_PER_PERCENT);
  }

  private status(axis: LensAxis | undefined): number {
    return encodeStatus({
      state: axis?.drive.state ?? 'idle',
      atHome: axis?.drive.isOnSensor('home') ?? false,
      atLimit: axis?.drive.isOnSensor('far') ?? false,
      led1: this.pwm > 0,
      led2: this.pwm > 0 && this.lamps > 1,
      lowVoltage: isSupplyLow(this.context),
      motorType: axis?.motorType ?? 'unknown',
    });
  }
}
