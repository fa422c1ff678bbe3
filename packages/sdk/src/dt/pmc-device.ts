import { decodePmcStatus, type PmcModel, type PmcStatus } from '@vbus/proto-pmc';
import { traceMethods } from '../call-site.js';
import { ArgumentError, requireListed, requireWhole } from '../errors.js';
import { Mutex } from '../wire/mutex.js';
import { hasBit, packBits } from '../wire/readings.js';
import { DtDevice } from './device.js';
import { MOTOR_PORTS, type PmcDriver, type PmcReadable } from './pmc-driver.js';

const VOLTS_PER_COUNT = 3.3 / 1023;
const FIRST_LIMIT_BIT = 16;
const ESTOP_BIT = 24;
const SOLENOIDS = ['solenoid1', 'solenoid2'] as const;

/** True is high. */
export interface PmcInputs {
  readonly gpio: boolean;
  readonly estop: boolean;
  /** Axis 1 first. */
  readonly limits: readonly { readonly lower: boolean; readonly upper: boolean }[];
}

/** A PMC005B3 or PMC005B4. */
export class PmcDevice<Model extends PmcModel> extends DtDevice<Model, PmcReadable> {
  static {
    traceMethods(PmcDevice);
  }

  declare protected readonly driver: PmcDriver;
  readonly #outputs = new Mutex();

  override async status(): Promise<PmcStatus> {
    return decodePmcStatus(await this.driver.channel.statusByte());
  }

  async inputs(): Promise<PmcInputs> {
    const bits = await this.driver.channel.number('?4');
    const limits = Array.from({ length: MOTOR_PORTS }, (_, index) => ({
      lower: hasBit(bits, FIRST_LIMIT_BIT + index * 2 + 1),
      upper: hasBit(bits, FIRST_LIMIT_BIT + index * 2),
    }));
    return { gpio: hasBit(bits, 0), estop: hasBit(bits, ESTOP_BIT), limits };
  }

  /** In volts. */
  async analogInputs(): Promise<{ adc1: number; adc2: number }> {
    const [, , adc2 = 0, adc1 = 0] = await this.driver.channel.numbers('?aa', 4);
    return { adc1: adc1 * VOLTS_PER_COUNT, adc2: adc2 * VOLTS_PER_COUNT };
  }

  /** Sets both solenoids, as duty cycles in percent. 0 is off. */
  async setSolenoids(firstPercent: number, secondPercent: number): Promise<void> {
    for (const percent of [firstPercent, secondPercent]) requireWhole('A duty cycle', percent, 0, 100);
    await this.#outputs.run(() => this.#drive([firstPercent, secondPercent]));
  }

  /**
   * Sets one solenoid, to a duty cycle in percent or fully on or off, and keeps the other. The board cannot be asked for
   * the other, so this rejects unless the connection has set it or has found the board fresh from power-up.
   */
  async setOutput(name: (typeof SOLENOIDS)[number], value: boolean | number): Promise<void> {
    const { label, address } = this.driver.peer;
    const index = requireListed(label, 'output', name, SOLENOIDS);
    const percent = typeof value === 'boolean' ? Number(value) * 100 : requireWhole('A duty cycle', value, 0, 100);
    await this.#outputs.run(async () => {
      const bits = await this.driver.solenoids();
      if (bits === undefined) {
        const remedy = 'set both with setSolenoids first';
        throw new ArgumentError(`${label} cannot be asked for its other solenoid, so it cannot be kept; ${remedy}`, {
          address,
        });
      }
      const percents = [0, 1].map((each) => (hasBit(bits, each) ? (bits >> (8 * (each + 1))) & 0xff : 0));
      await this.#drive(percents.with(index, percent));
    });
  }

  async clearEmergencyStop(): Promise<void> {
    await this.driver.apply('X1');
  }

  /** Keeps `L`, `m`, `j`, `f` and the baud rate over a power cycle. */
  saveSettings(): Promise<void> {
    return this.controller.save(() => this.driver.apply('!'));
  }

  #drive([first = 0, second = 0]: readonly number[]): Promise<void> {
    return this.driver.set('J', (second << 16) | (first << 8) | packBits([first > 0, second > 0]), undefined);
  }
}
