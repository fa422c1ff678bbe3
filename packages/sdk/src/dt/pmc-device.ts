import { decodePmcStatus, type PmcModel, type PmcStatus } from '@vbus/proto-pmc';
import { requireWhole } from '../errors.js';
import { hasBit, packBits } from '../wire/readings.js';
import { DtDevice } from './device.js';
import { MOTOR_PORTS, type PmcReadable } from './pmc-driver.js';

const VOLTS_PER_COUNT = 3.3 / 1023;
const FIRST_LIMIT_BIT = 16;
const ESTOP_BIT = 24;

/** True is high. */
export interface PmcInputs {
  readonly gpio: boolean;
  readonly estop: boolean;
  /** Axis 1 first. */
  readonly limits: readonly { readonly lower: boolean; readonly upper: boolean }[];
}

/** A PMC005B3 or PMC005B4. */
export class PmcDevice<Model extends PmcModel> extends DtDevice<Model, PmcReadable> {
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

  /** Duty cycles in percent. 0 is off. */
  async setSolenoids(firstPercent: number, secondPercent: number): Promise<void> {
    for (const percent of [firstPercent, secondPercent]) requireWhole('A duty cycle', percent, 0, 100);
    const switches = packBits([firstPercent > 0, secondPercent > 0]);
    await this.driver.set('J', (secondPercent << 16) | (firstPercent << 8) | switches, undefined);
  }

  clearEmergencyStop(): Promise<void> {
    return this.driver.apply('X1');
  }

  /** Keeps `L`, `m`, `j`, `f` and the baud rate over a power cycle. */
  saveSettings(): Promise<void> {
    return this.driver.apply('!');
  }
}
