import type { AllMotionModel } from '@vbus/proto-allmotion';
import { traceMethods } from '../call-site.js';
import { MoveError, requireBoolean, requireListed, requireWhole } from '../errors.js';
import type { MoveOptions } from '../motion/deadline.js';
import type { Start } from '../motion/driver.js';
import { describeCause } from '../motion/outcome.js';
import { type Plan, perform } from '../motion/perform.js';
import { STEPS } from '../motion/scale.js';
import { namedBits, packBits } from '../wire/readings.js';
import type { AllMotionDriver } from './allmotion-driver.js';
import { DtDevice } from './device.js';
import { damageCause } from './run-program.js';
import { type BoardSetting, checkSetting } from './tables.js';

const FULL_SCALE_VOLTS = 3.3;
const STEPPER_FULL_SCALE = 16_368;
const SERVO_FULL_SCALE = 65_535;
const STEPPER_INPUTS = ['switch1', 'switch2', 'opto1', 'opto2'] as const;
const SERVO_INPUTS = ['adc1', 'adc2', 'lower', 'upper'] as const;
const STEPPER_OUTPUTS = ['driver1', 'driver2'] as const;
const SERVO_DRIVERS = ['driver1', 'driver2', 'driver3', 'driver4'] as const;
const SERVO_OUTPUTS = [1, 2, 3, 4].flatMap((axis) => SERVO_DRIVERS.map((name) => `axis${axis}.${name}`));
const UNITS_PER_TURN = 1024;
/** The end of an arc is rounded by the board, and again here. */
const ARC_SLACK_COUNTS = 2;

type ServoDriverName = (typeof SERVO_DRIVERS)[number];
type StepperInput = (typeof STEPPER_INPUTS)[number];

abstract class AllMotionDevice<Model extends AllMotionModel> extends DtDevice<Model> {
  static {
    traceMethods(AllMotionDevice);
  }

  declare protected readonly driver: AllMotionDriver;

  async get(name: BoardSetting<Model>): Promise<number> {
    return this.driver.get(checkSetting(this.driver.peer.dialect, name, 'board'), undefined);
  }
}

/** An EZHR17EN, EZHR23ENHC or EZ4AXIS. */
export class StepperDevice<Model extends Exclude<AllMotionModel, 'ezquad-servo'>> extends AllMotionDevice<Model> {
  static {
    traceMethods(StepperDevice);
  }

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

  /** Changes one driver and keeps the other. */
  async setOutput(name: (typeof STEPPER_OUTPUTS)[number], value: boolean): Promise<void> {
    const bit = requireListed(this.driver.peer.label, 'output', name, STEPPER_OUTPUTS);
    await this.driver.setBits('J', 1 << bit, requireBoolean(`The value of ${name}`, value), undefined);
  }

  /** Sets both drivers: one that is not named is turned OFF. `setOutput` changes one and keeps the other. */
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
  static {
    traceMethods(ServoDevice);
  }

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

  /** Changes one driver, such as `axis2.driver4`, and keeps the others. */
  setOutput(name: `axis${1 | 2 | 3 | 4}.${ServoDriverName}`, value: boolean): Promise<void>;
  setOutput(axis: number, name: ServoDriverName, value: boolean): Promise<void>;
  async setOutput(...values: [string, boolean] | [number, string, boolean]): Promise<void> {
    const { driver } = this;
    const [name, value] = values.length === 3 ? [`axis${values[0]}.${values[1]}`, values[2]] : values;
    const index = requireListed(driver.peer.label, 'output', name, SERVO_OUTPUTS);
    const on = requireBoolean(`The value of ${name}`, value);
    const [axis, mask] = [Math.floor(index / SERVO_DRIVERS.length) + 1, 1 << (index % SERVO_DRIVERS.length)];
    // Only J is taken during a move. Reading it first selects the axis, which would divert a program.
    if (driver.strings.lastGiven === undefined && !(await driver.isReady())) await driver.setBits('J', mask, on, axis);
    else await driver.apply(`${on ? 'aaJ' : 'aJ'}${[1, 2, 3, 4].map((each) => (each === axis ? mask : '')).join(',')}`);
  }

  /** Sets all four drivers of an axis: those that are not named are turned OFF. `setOutput` keeps the others. */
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
      const isIdle = await driver.isReady();
      if (isIdle) await driver.setMarker(driver.strings.slots.reachOf(`${text}`), driver.peer.framing === 'oem');
      const answer = await driver.strings.once(`${text}R`, signal, isIdle);
      if (!answer) return { taken: false, context: { address: this.address } };
      driver.expectMotion([1, 2]);
      if (answer.damagedTo === undefined) return { taken: true, context: answer.context };
      const cause = damageCause(answer.damagedTo);
      throw new MoveError(`${driver.peer.label} did not draw the arc: ${describeCause(cause)}`, {
        ...answer.context,
        ...cause,
      });
    };
    const offset = (wave: (radians: number) => number, units: number): number =>
      (diameter / 2) * wave((units * 2 * Math.PI) / UNITS_PER_TURN);
    const refs = [1, 2].map((axis) => ({ controller, axis, scale: STEPS }));
    const plan = (origins: readonly number[]): Plan => ({
      start,
      goals: [Math.sin, Math.cos].map((wave, index) => ({
        kind: 'position',
        target: Math.round((origins[index] ?? 0) + offset(wave, from + sweep) - offset(wave, from)),
        slack: ARC_SLACK_COUNTS,
      })),
    });
    const cleanUp = driver.peer.framing === 'oem' ? (): Promise<void> => driver.clearMarker() : undefined;
    await perform({ refs, kind: 'move', plan, cleanUp }, options);
  }
}
