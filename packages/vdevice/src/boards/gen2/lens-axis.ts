import type { MoveLimits } from '@vbus/core-motion';
import type { Config, MotorType } from '@vbus/proto-gen2';
import type { FirmwareContext } from '../../board/board.js';
import type { Motor } from '../../board/motor.js';
import { Drive, type End } from './drive.js';
import { isSupplyLow, LOWEST_SUPPLY_VOLTS } from './hardware.js';
import { configOf, limitsOf, type MotorNumber, type Setup } from './setup.js';

/** How far the counter can be trusted. `sweeping` is the search for both sensors after a power cut. */
type Reference = 'lost' | 'sweeping' | 'homed';

/** One motor of the lens: turns what the host asks for into a sequence of the drive's motions. */
export class LensAxis {
  readonly drive: Drive;
  readonly motorType: MotorType;
  target = 0;
  travel: number;
  private reference: Reference = 'lost';

  constructor(
    private readonly context: FirmwareContext,
    motor: Motor,
    readonly number: MotorNumber,
    private readonly setup: Readonly<Setup>,
  ) {
    const { options } = context;
    this.motorType = options.subclass === 'two-phase' ? (options[`motor${number}`] as MotorType) : 'unknown';
    this.drive = new Drive(context, motor, number, options.subclass === 'dc-encoder');
    this.drive.farIsHome = this.config.farIsHome;
    this.travel = context.sweptTravels[number - 1] ?? 0;
    if (context.freshRig) this.reference = 'homed';
    else if (this.obstacle === undefined) this.sweep();
  }

  /** Why the motor cannot turn, and the remedy. */
  get obstacle(): string | undefined {
    const { number } = this;
    if (this.config.disabled) return `motor ${number} is disabled; clear bit 2 of setup_config_${number}`;
    if (isSupplyLow(this.context)) return `the 24 V supply is too low; raise it to ${LOWEST_SUPPLY_VOLTS} V or more`;
    if (this.motorType === 'faulty') return `motor ${number} has a shorted or open coil; fit another motor`;
    return undefined;
  }

  /** What an increment is added to. */
  get origin(): number {
    return this.sweeping ? this.target : this.drive.position;
  }

  moveTo(target: number): void {
    const { number } = this;
    this.target = target;
    if (this.sweeping) {
      this.context.note(
        `motor ${number} moves only after its power-up sweep; wait until status_${number} reads idle`,
        'setting-pending',
      );
      return;
    }
    this.endSweep();
    if (this.reference === 'lost') {
      this.context.note(
        `motor ${number} has not found home, so its positions are off; send "write limit_${number} 0"`,
        'not-homed',
        { axis: number },
      );
    }
    if (this.config.reverseThroughHome && target < this.drive.position) this.find('home', () => this.approach());
    else this.approach();
  }

  seekEnd(end: End): void {
    this.endSweep();
    if (this.config.farIsHome !== this.drive.farIsHome) {
      this.drive.halt();
      const mirrored = this.travel - this.drive.position;
      this.drive.farIsHome = this.config.farIsHome;
      this.drive.position = mirrored;
    }
    this.target = end === 'home' ? 0 : this.travel;
    this.find(end);
  }

  abort(): void {
    this.endSweep();
    this.drive.abort(this.limits);
  }

  halt(): void {
    this.endSweep();
    this.drive.halt();
  }

  /** Follows a change of the inputs or of the setup. */
  review(): void {
    const { obstacle } = this;
    if (obstacle === undefined) this.drive.checkSensors();
    if (obstacle === undefined || this.drive.state === 'idle') return;
    this.halt();
    this.context.note(`halted motor ${this.number} at ${this.drive.position}: ${obstacle}`, 'stopped-by-input');
  }

  /** The drive gives a sweep up when it meets the wrong sensor. */
  private get sweeping(): boolean {
    return this.reference === 'sweeping' && this.drive.state !== 'idle';
  }

  private get config(): Config {
    return configOf(this.setup, this.number);
  }

  private get limits(): MoveLimits {
    return limitsOf(this.setup, this.number);
  }

  /** Goes to the target, by way of an overshoot where backlash is set and the travel has room for it. */
  private approach(): void {
    const { target, limits, number, setup } = this;
    const direction = Math.sign(target - this.drive.stoppingPoint(limits));
    const backlash = direction > 0 ? setup[`setup_fwdbacklash_${number}`] : setup[`setup_revbacklash_${number}`];
    const turningPoint = Math.min(this.travel, Math.max(0, target + direction * backlash));
    if (turningPoint === target) this.drive.seek(target, limits);
    else this.drive.seek(turningPoint, limits, () => this.drive.takeUpBacklash(target, limits));
  }

  private find(end: End, onFound?: () => void): void {
    this.drive.find(end, this.limits, () => {
      this.drive.position = end === 'home' ? 0 : this.travel;
      if (this.reference === 'lost') this.reference = 'homed';
      onFound?.();
    });
  }

  private sweep(): void {
    this.reference = 'sweeping';
    this.find('home', () =>
      this.drive.find('far', this.limits, () => {
        this.reference = 'homed';
        this.travel = Math.max(0, this.drive.position);
        this.target = Math.min(this.target, this.travel);
        this.approach();
      }),
    );
  }

  private endSweep(): void {
    if (this.reference === 'sweeping') this.reference = 'lost';
  }
}
