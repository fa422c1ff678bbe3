/** Where a fact comes from: the vendor's manual, software written for real boards, or our own pick. */
export type Evidence = 'manual' | 'client' | 'chosen';

export interface Range {
  readonly min: number;
  readonly max: number;
}

export interface RegisterRow {
  readonly number: number;
  readonly summary: string;
  /** What a setting is called in the SDK, beside its name on the wire. Released names never change. */
  readonly plainName?: string;
  /** What `write` takes. A register without a range is read-only. */
  readonly range?: Range;
  readonly default?: number;
  readonly unit?: string;
  readonly motor?: 1 | 2;
  /** Whether `savesetup` keeps it and `defaultsetup` restores it. */
  readonly saved?: true;
  /** Whether only the LED subclass has it. No source names these registers, so the wire knows them by number alone. */
  readonly led?: true;
  /** Whether the value is kept and read back, with no other effect. Every Gen2 setting has an effect. */
  readonly storedOnly?: true;
  readonly evidence: Evidence;
}

const INT32_MAX = 2 ** 31 - 1;
const range = (min: number, max: number): Range => ({ min, max });

const target = { summary: 'Position to move to, up to the travel', range: range(0, INT32_MAX), unit: 'steps' };
const increment = { summary: 'Distance to move by', range: range(-INT32_MAX, INT32_MAX), unit: 'steps' };
const current = { summary: 'Present position', unit: 'steps' };
const limit = { summary: 'Seek an end (0 home, 1 the far limit) or brake to a stop (2)', range: range(0, 2) };
const status = { summary: 'Motion state and flags' };
const travel = { summary: 'Travel from home to the far limit', unit: 'steps' };

const setup = { saved: true, evidence: 'manual' } as const;
const accel = {
  ...setup,
  plainName: 'accelerationFactor',
  summary: 'Acceleration',
  range: range(1, 1_000_000),
  unit: 'steps/s per ms',
} as const;
const initv = {
  ...setup,
  plainName: 'startSpeed',
  summary: 'Speed at which moves start and end',
  range: range(0, 1_000_000),
  unit: 'steps/s',
} as const;
const maxv = {
  ...setup,
  plainName: 'topSpeed',
  summary: 'Top speed',
  range: range(1, 1_000_000),
  unit: 'steps/s',
} as const;
const backlash = { ...setup, range: range(0, 1_000_000), default: 0, unit: 'steps' };
const revbacklash = { ...backlash, plainName: 'reverseBacklash', summary: 'Overshoot of a reverse move' } as const;
const fwdbacklash = { ...backlash, plainName: 'forwardBacklash', summary: 'Overshoot of a forward move' } as const;
const config = {
  ...setup,
  plainName: 'configuration',
  summary: 'Configuration (1 the far sensor is home, 2 reverse moves go through home, 4 disabled)',
  range: range(0, 7),
  default: 0,
} as const;
const lamp = { led: true, unit: 'tenths of a percent', evidence: 'client' } as const;

/** Every register of the controller, by name. */
export const REGISTERS = {
  productid: { number: 0x01, summary: 'Product code', default: 20_481, evidence: 'manual' },
  versionhw: { number: 0x02, summary: 'Hardware version', evidence: 'manual' },
  versiondate: { number: 0x03, summary: 'Date of the hardware version', evidence: 'manual' },
  versionsw: { number: 0x04, summary: 'Firmware version', evidence: 'manual' },
  productid_subclass: { number: 0x05, summary: 'Kind of controller', evidence: 'manual' },
  product_serialnum: { number: 0x06, summary: 'Serial number', evidence: 'manual' },

  target_1: { number: 0x10, motor: 1, ...target, evidence: 'manual' },
  increment_1: { number: 0x11, motor: 1, ...increment, evidence: 'manual' },
  current_1: { number: 0x12, motor: 1, ...current, evidence: 'manual' },
  limit_1: { number: 0x13, motor: 1, ...limit, evidence: 'manual' },
  status_1: { number: 0x14, motor: 1, ...status, evidence: 'manual' },
  setup_accel_1: { number: 0x15, motor: 1, ...accel, default: 10 },
  setup_initv_1: { number: 0x16, motor: 1, ...initv, default: 200 },
  setup_maxv_1: { number: 0x17, motor: 1, ...maxv, default: 8000 },
  setup_revbacklash_1: { number: 0x18, motor: 1, ...revbacklash },
  setup_fwdbacklash_1: { number: 0x19, motor: 1, ...fwdbacklash },
  setup_config_1: { number: 0x1b, motor: 1, ...config },
  setup_limit_1: { number: 0x1c, motor: 1, ...travel, default: 20_375, evidence: 'manual' },

  target_2: { number: 0x20, motor: 2, ...target, evidence: 'manual' },
  increment_2: { number: 0x21, motor: 2, ...increment, evidence: 'manual' },
  current_2: { number: 0x22, motor: 2, ...current, evidence: 'manual' },
  limit_2: { number: 0x23, motor: 2, ...limit, evidence: 'manual' },
  status_2: { number: 0x24, motor: 2, ...status, evidence: 'manual' },
  setup_accel_2: { number: 0x25, motor: 2, ...accel, default: 10 },
  setup_initv_2: { number: 0x26, motor: 2, ...initv, default: 100 },
  setup_maxv_2: { number: 0x27, motor: 2, ...maxv, default: 2000 },
  setup_revbacklash_2: { number: 0x28, motor: 2, ...revbacklash },
  setup_fwdbacklash_2: { number: 0x29, motor: 2, ...fwdbacklash },
  setup_config_2: { number: 0x2b, motor: 2, ...config },
  setup_limit_2: { number: 0x2c, motor: 2, ...travel, default: 2989, evidence: 'manual' },

  led_pwm: { number: 0x40, summary: 'Brightness', range: range(0, 1000), ...lamp },
  led_increment: { number: 0x41, summary: 'Change of brightness', range: range(-1000, 1000), ...lamp },
  led_default: {
    number: 0x42,
    summary: 'Brightness at power-up',
    range: range(0, 1000),
    default: 0,
    saved: true,
    ...lamp,
  },
} as const satisfies Record<string, RegisterRow>;

export type RegisterName = keyof typeof REGISTERS;

export const REGISTER_NAMES = Object.keys(REGISTERS) as readonly RegisterName[];

/** The word that names a register on the wire. */
export function wireName(name: RegisterName): string {
  const row: RegisterRow = REGISTERS[name];
  return row.led ? `0x${row.number.toString(16)}` : name;
}

/** What `productid_subclass` reads on each kind of controller. */
export const SUBCLASSES = { 'two-phase': 1, 'five-phase': 2, 'dc-encoder': 3, led: 4 } as const;

export type Subclass = keyof typeof SUBCLASSES;

/** What to write to `limit_N`. */
export const LIMIT_REQUESTS = { home: 0, far: 1, abort: 2 } as const;
