/** The low byte of `status_N`. A backlash state is named for the move that overshot, and runs the other way. */
export const MOTION_STATES = {
  idle: 0,
  'driving to home': 1,
  'coming off home': 2,
  'driving to limit': 3,
  'seeking forward': 4,
  'decelerating forward': 5,
  'forward backlash': 6,
  'seeking reverse': 7,
  'decelerating reverse': 8,
  'reverse backlash': 9,
  'aborting forward': 11,
  'aborting reverse': 12,
} as const;

export type MotionState = keyof typeof MOTION_STATES;

/** Bits 13 and 14 of `status_N`, as a two-phase controller means them. `faulty` is a shorted or open coil. */
export const MOTOR_TYPES = ['unknown', 'am0820', 'am1524', 'faulty'] as const;

export type MotorType = (typeof MOTOR_TYPES)[number];

export interface Status {
  /** Undefined for a code that the manual does not list. */
  readonly state: MotionState | undefined;
  readonly atHome: boolean;
  readonly atLimit: boolean;
  readonly led1: boolean;
  readonly led2: boolean;
  readonly lowVoltage: boolean;
  readonly motorType: MotorType;
}

/** The bits of `setup_config_N`. */
export interface Config {
  readonly farIsHome: boolean;
  readonly reverseThroughHome: boolean;
  readonly disabled: boolean;
}

export interface VersionDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

const STATE_NAMES = Object.keys(MOTION_STATES) as MotionState[];
const isSet = (value: number, bit: number): boolean => ((value >> bit) & 1) === 1;

export function decodeStatus(value: number): Status {
  return {
    state: STATE_NAMES.find((name) => MOTION_STATES[name] === (value & 0xff)),
    atHome: isSet(value, 8),
    atLimit: isSet(value, 9),
    led1: isSet(value, 10),
    led2: isSet(value, 11),
    lowVoltage: isSet(value, 12),
    motorType: MOTOR_TYPES[(value >> 13) & 3] ?? 'unknown',
  };
}

export function encodeStatus(status: Status & { readonly state: MotionState }): number {
  const flags = [status.atHome, status.atLimit, status.led1, status.led2, status.lowVoltage];
  const fields = MOTION_STATES[status.state] | (MOTOR_TYPES.indexOf(status.motorType) << 13);
  return flags.reduce((value, flag, index) => value | (Number(flag) << (8 + index)), fields);
}

export function decodeConfig(value: number): Config {
  return { farIsHome: isSet(value, 0), reverseThroughHome: isSet(value, 1), disabled: isSet(value, 2) };
}

/** The four numbers of `versionhw` or `versionsw`, major first. */
export function decodeVersion(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
}

/** Packs up to four numbers of one byte each, major first. */
export function encodeVersion(parts: readonly number[]): number {
  return [0, 1, 2, 3].reduce((value, index) => value * 256 + (parts[index] ?? 0), 0);
}

export function decodeVersionDate(value: number): VersionDate {
  const [month = 0, day = 0, years = 0] = decodeVersion(value);
  return { year: 2000 + years, month, day };
}

export function encodeVersionDate({ year, month, day }: VersionDate): number {
  return encodeVersion([month, day, year - 2000]);
}
