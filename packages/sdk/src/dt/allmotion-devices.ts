import type { AllMotionModel } from '@vbus/proto-allmotion';
import { requireWhole } from '../errors.js';
import type { MoveOptions } from '../motion/deadline.js';
import type { Start } from '../motion/driver.js';
import { perform } from '../motion/perform.js';
import { namedBits, packBits } from '../wire/readings.js';
import { DtDevice } from './device.js';
import { type BoardSetting, checkSetting } from './tables.js';

const FULL_SCALE_VOLTS = 3.3;
const STEPPER_FULL_SCALE = 16_368;
const SERVO_FULL_SCALE = 65_535;
const STEPPER_INPUTS = ['switch1', 'switch2', 'opto1', 'opto2'] as const;
const SERVO_INPUTS = ['adc1', 'adc2', 'lower', 'upper'] as const;
const UNITS_PER_TURN = 1024;
/** The end of an arc is rounded by the board, and again here. */
const ARC_SLACK_COUNTS = 2;

type StepperInput = (typeof STEPPER_INPUTS)[number];

abstract class AllMotionDevice<Model extends AllMotionModel> extends DtDevice<Model> {
  async get(name: BoardSetting<Model>): Promise<number> {
    return this.driver.get(checkSetting(this.driver.peer.dialect, name, 'board'), undefined);
  }
}

/** An EZHR17EN, EZHR23ENHC or EZ4AXIS. */
export class StepperDevice<Model extends Exclude<AllMotionModel, 'ezquad-servo'>> extends AllMotionDevice<Model> {
  /** True is high. */
  async inputs(): Promise<Record<StepperInput, boolean>> {
    return namedBits(await this.driver.channel.number('?4'), STEPPER_INPUTS);
  }

  /** In volts. */
  async analogInputs(): Promise<Record<StepperInput, number>> {
    const volts = (await this.driver.channel.numbers('?aa', 4)).map((n) => (n * FULL_SCALE_VOLTS) / STEPPER_FULL_SCALE);
    const [opto2 = 0, opto1 = 0, switch2 = 0, switch1 = 0] = volts;
    return { switch1, switch2, opto1, opto2 };
  }

  setOutputs({ driver1 = false, driver2 = false }: { driver1?: boolean; driver2?: boolean }): Promise<void> {
    return this.driver.set('J', packBits([driver1, driver2]), undefined);
  }
}

/** An arc of axes 1 and 2 that starts where they are, in counts. Angles run from +Y towards +X. */
export interface Arc {
  readonly diameter: number;
  readonly startDegrees: number;
  readonly sweepDegrees: number;
  /** Along the arc, in counts a second. */
  readonly speed: number;
}

/** An EZQUAD SERVO. Each axis has its own inputs and four drivers. */
export class ServoDevice extends AllMotionDevice<'ezquad-servo'> {
  /** True is high. */
  async inputs(axis: number): Promise<Record<(typeof SERVO_INPUTS)[number], boolean>> {
    return namedBits(await this.driver.channel.number(`?4${this.controller.checkAxis(axis)}`), SERVO_INPUTS);
  }

  /** In volts. */
  async analogInputs(axis: number): Promise<{ adc1: number; adc2: number }> {
    const readings = await this.driver.channel.numbers(`?aa${this.controller.checkAxis(axis)}`, 4);
    const [, , adc2 = 0, adc1 = 0] = readings.map((reading) => (reading * FULL_SCALE_VOLTS) / SERVO_FULL_SCALE);
    return { adc1, adc2 };
  }

  async setOutputs(axis: number, outputs: Partial<Record<`driver${1 | 2 | 3 | 4}`, boolean>>): Promise<void> {
    const { driver1 = false, driver2 = false, driver3 = false, driver4 = false } = outputs;
    await this.driver.set('J', packBits([driver1, driver2, driver3, driver4]), this.controller.checkAxis(axis));
  }

  /** Angles are rounded to 1024ths of a turn. An arc is a relative move, so it is never sent twice. */
  async arc({ diameter, startDegrees, sweepDegrees, speed }: Arc, options: MoveOptions = {}): Promise<void> {
    const { driver, controller } = this;
    const [from = 0, sweep = 0] = [startDegrees, sweepDegrees].map((angle) =>
      Math.round((angle * UNITS_PER_TURN) / 360),
    );
    requireWhole('The diameter', diameter, 1, 90_000);
    const text = this.program((p) => p.add('aaW', speed).add('aaI', from).add('aaA', diameter).add('aaC', sweep));
    const start: Start = async (signal) => {
      const { context } = await driver.strings.once(`${text}R`, signal);
      driver.expectMotion([1, 2]);
      return { taken: true, context };
    };
    const offset = (wave: (radians: number) => number, units: number): number =>
      (diameter / 2) * wave((units * 2 * Math.PI) / UNITS_PER_TURN);
    const refs = [1, 2].map((axis) => ({ controller, axis }));
    await perform(refs, options, (origins) => ({
      start,
      goals: [Math.sin, Math.cos].map((wave, index) => ({
        kind: 'position',
        target: Math.round((origins[index] ?? 0) + offset(wave, from + sweep) - offset(wave, from)),
        slack: ARC_SLACK_COUNTS,
      })),
    }));
  }
}
