import type { Board, BoardContext, EepromContents } from './board.js';
import type { Panel } from './panel.js';
import type { Protocol } from './protocol.js';

export type OptionValue = string | number | boolean;

/** A further key of a device in the rig file. */
export interface OptionSpec {
  readonly summary: string;
  readonly values: readonly OptionValue[];
  readonly default: OptionValue;
}

/** One device as the rig file sets it up, with every option filled in. */
export interface BoardSetup {
  readonly address: number | undefined;
  /** The identity string, if the rig file gives one. */
  readonly firmware: string | undefined;
  readonly options: Readonly<Record<string, OptionValue>>;
}

/** What a motor can do with its load. */
export interface MotorSetup {
  readonly maxRpm?: number;
  /** At 100% current. It scales with the current. */
  readonly maxRpmPerSecond?: number;
  /** In percent. */
  readonly minCurrent?: number;
}

/** An axis of the mechanism, in motor steps whatever its unit. */
export interface AxisSetup {
  /** Where the carriage sits at first. */
  readonly start: number;
  /** The lower sensor is tripped at or below this. */
  readonly lower: number | null;
  /** The upper sensor is tripped at or above this. */
  readonly upper: number | null;
  readonly stops: readonly [low: number, high: number] | null;
  readonly sensors: 'active-high' | 'active-low';
  readonly stepsPerCount: number;
  /** The encoder's index pulse comes at every multiple of this carriage position. */
  readonly stepsPerTurn: number;
  readonly name?: string;
  /** One turn of the motor is `perTurn` of this unit. */
  readonly unit?: string;
  readonly perTurn?: number;
  /** The resolution in which the steps are given. Without it a step is a pulse, at any resolution. */
  readonly microsteps?: number;
  readonly motor?: MotorSetup;
  readonly backlash?: number;
  readonly reversed?: boolean;
  /** The sensors repeat after this many steps. */
  readonly period?: number;
  /** The sensor is tripped only within this band. `lower` is then its top, and `upper` its bottom. */
  readonly lowerBand?: readonly [min: number, max: number];
  readonly upperBand?: readonly [min: number, max: number];
  /** There is no sensor, and nothing else is connected to its input. */
  readonly lowerOpen?: boolean;
  readonly upperOpen?: boolean;
}

/** What drives the motor of an axis. */
export interface DriveSpec {
  /** The resolution at power-up, for a drive that firmware sets with `Motor.setMicrosteps`. */
  readonly microsteps?: number;
  readonly servo?: boolean;
}

export interface InputSpec {
  readonly name: string;
  readonly summary: string;
  /** Digital and analog inputs both carry volts, and differ in how they are shown. A count has no unit. */
  readonly kind: 'digital' | 'analog' | 'count';
  /** Other names for the same pin. */
  readonly aliases?: readonly string[];
  /** What "high" means, and the top of the scale. Default: 3.3. */
  readonly high?: number;
  /** What it reads while nothing drives it. Default: 0. */
  readonly idle?: number;
  /** What a sensor's input reads where the rig calls the sensor `open`. Default: `high`. */
  readonly open?: number;
  /** The sensors of the mechanism that are wired to it. `axis` counts from 1. */
  readonly sensor?: { readonly axis: number; readonly end: 'lower' | 'upper' | 'either' };
  /**
   * A potentiometer that an axis turns: 0 V with the carriage at 0, and `high` at `fullScale` encoder counts.
   * Its level follows the carriage, and calls `inputChanged` only as `watchInput` asks.
   */
  readonly wiper?: { readonly axis: number; readonly fullScale: number };
}

export interface OutputSpec {
  readonly name: string;
  readonly summary: string;
  /** Absent for an on/off output, which is 0 or 1, or while it is pulsed, the share of time that it is on. */
  readonly unit?: string;
  /** For an output whose value is a duty cycle in its unit: the value at which it is steadily on. */
  readonly fullDuty?: number;
}

export interface Hardware {
  /** The speed at power-up. */
  readonly baudRate: number;
  /** True where the link, such as USB, takes any speed. */
  readonly ignoresBaudRate?: boolean;
  /** One entry per axis, with what differs from the rig file's usual defaults. */
  readonly axes: readonly Partial<AxisSetup>[];
  /** One entry per axis. Default: steppers with no microstep setting. */
  readonly drives?: readonly DriveSpec[];
  readonly inputs: readonly InputSpec[];
  readonly outputs: readonly OutputSpec[];
}

/** A kind of board. The built-in models and a user's own are all written against this. */
export interface BoardModel {
  /** What a rig file calls it, in lower case. */
  readonly name: string;
  readonly title: string;
  readonly protocol: Protocol;
  readonly panel?: Panel;
  /** The addresses that it can be set to. A board with none is alone on its bus. */
  readonly addresses: readonly number[];
  readonly options?: Readonly<Record<string, OptionSpec>>;
  /** Called once for each distinct set of options. */
  hardware(options: BoardSetup['options']): Hardware;
  /** Starts the firmware. Losing power discards the board and its timers; only the EEPROM remains. */
  powerUp(context: BoardContext): Board;
  /** Says why the board cannot work with an axis that a rig file sets up, if it cannot. */
  checkAxis?(axis: AxisSetup): string | undefined;
  /** Says why the board cannot be set to the `baud` of a rig file, if it cannot. */
  checkBaudRate?(baudRate: number, options: BoardSetup['options']): string | undefined;
  /** For a board that takes a rig file's `programs`: its number of slots, and what storing one adds to its EEPROM. */
  readonly programs?: { readonly slots: number; toEeprom(slot: number, text: string): EepromContents };
  /**
   * For a board that finds both sensors of each axis at power-up. On a fresh rig that is long since over, so the rig
   * puts the carriage of an axis, from 1, beside the sensor that this names.
   */
  homesTo?(axis: number, eeprom: EepromContents): 'lower' | 'upper';
  /** Says what is wrong with EEPROM contents read from a file, if anything is. */
  checkEeprom?(contents: EepromContents): string | undefined;
}
