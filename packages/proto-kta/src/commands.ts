/** Where a fact comes from: the vendor's manual, software written for real boards, or our own pick. */
export type Evidence = 'manual' | 'client' | 'chosen';

export interface Parameter {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly unit?: string;
  /** The setting's value on a card that has never saved one. */
  readonly default?: number;
}

export interface CommandRow {
  readonly summary: string;
  /** What a setting is called in the SDK, beside its name on the wire. Released names never change. */
  readonly plainName?: string;
  /**
   * `axes` repeats its one parameter for the addressed axis and those after it. `axis` concerns the addressed axis
   * alone. `card` does the same through any of the card's four addresses.
   */
  readonly scope: 'axes' | 'axis' | 'card';
  readonly parameters: readonly Parameter[];
  /** Whether the parameters may be left out. */
  readonly optional?: true;
  /** What the command does without parameters, when that turns a setter into a query. */
  readonly query?: string;
  /** Whether a `!` line may follow the acknowledgement. */
  readonly completes?: true;
  /** Whether the value is kept and read back, with no other effect. Every KTA-290 setting has an effect. */
  readonly storedOnly?: true;
  readonly evidence: Evidence;
}

const INT32 = { min: -(2 ** 31), max: 2 ** 31 - 1 } as const;

const position = { name: 'position', ...INT32, unit: 'steps' } as const;
const distance = { name: 'distance', ...INT32, unit: 'steps' } as const;
const start = { name: 'start frequency', min: 10, max: 9999, unit: 'Hz' } as const;
const top = { name: 'top frequency', min: 10, max: 50_000, unit: 'Hz' } as const;
const increment = { name: 'increment', min: 1, max: 9999, unit: 'Hz/step' } as const;
const placeholder = { name: 'placeholder', ...INT32 } as const;
const relay = { name: 'state', ...INT32, default: 0 } as const;

/** Every command of the KTA-290. */
export const COMMANDS = {
  ACCF: {
    plainName: 'topSpeed',
    summary: 'Set the top frequency',
    query: 'Report the top frequency',
    scope: 'axes',
    parameters: [{ ...top, default: 1000 }],
    optional: true,
    evidence: 'manual',
  },
  ACCI: {
    plainName: 'speedIncrement',
    summary: 'Set how much the frequency changes with each step of a ramp',
    query: 'Report the frequency increment',
    scope: 'axes',
    parameters: [{ ...increment, default: 1 }],
    optional: true,
    evidence: 'manual',
  },
  ACCS: {
    plainName: 'startSpeed',
    summary: 'Set the frequency at which moves start and end',
    query: 'Report the start frequency',
    scope: 'axes',
    parameters: [{ ...start, default: 10 }],
    optional: true,
    evidence: 'manual',
  },
  AMOV: { summary: 'Move to a position', scope: 'axes', parameters: [position], completes: true, evidence: 'manual' },
  BAUD: {
    summary: 'Set the baud rate that applies after SAVE and a restart',
    query: 'Report the baud rate setting',
    scope: 'card',
    parameters: [{ name: 'rate or shortcut', min: 1, max: 230_400, default: 57_600 }],
    optional: true,
    evidence: 'manual',
  },
  DROF: {
    summary: 'Turn the direction output off and cancel its timer',
    scope: 'axes',
    parameters: [placeholder],
    optional: true,
    evidence: 'manual',
  },
  DRON: {
    summary: 'Turn the direction output on for a time (-1: until DROF)',
    scope: 'axes',
    parameters: [{ name: 'time', min: -1, max: INT32.max, unit: 'tenths of a second' }],
    evidence: 'manual',
  },
  DRST: {
    summary: "Report the tenths of a second left on the direction output's timer",
    scope: 'axes',
    parameters: [placeholder],
    optional: true,
    evidence: 'manual',
  },
  OPTN: {
    summary: 'Set the options (1 verbose, 2 checksum, 4 individual replies)',
    query: 'Report the options',
    scope: 'card',
    parameters: [{ name: 'sum', min: 0, max: 7, default: 1 }],
    optional: true,
    evidence: 'manual',
  },
  POSN: {
    summary: 'Set the position counter of an idle axis',
    query: 'Report the position',
    scope: 'axes',
    parameters: [{ ...position, default: 0 }],
    optional: true,
    evidence: 'manual',
  },
  PSTT: { summary: 'Report all four positions', scope: 'card', parameters: [], evidence: 'manual' },
  RACC: {
    summary: 'Report the start frequency, increment and top frequency',
    scope: 'axis',
    parameters: [],
    evidence: 'manual',
  },
  RDAN: {
    summary: 'Report millivolts at one or all of AN1, AN2, IO1, IO2 and the supply',
    scope: 'card',
    parameters: [{ name: 'channel', min: 0, max: 4 }],
    optional: true,
    evidence: 'manual',
  },
  RDIO: {
    summary: 'Report the level of one or all of IO1, IO2, AN1 and AN2',
    scope: 'card',
    parameters: [{ name: 'channel', min: 0, max: 3 }],
    optional: true,
    evidence: 'manual',
  },
  REL1: {
    summary: 'Switch relay 1 (0 is off, all else on)',
    query: 'Report relay 1',
    scope: 'card',
    parameters: [relay],
    optional: true,
    evidence: 'manual',
  },
  REL2: {
    summary: 'Switch relay 2 (0 is off, all else on)',
    query: 'Report relay 2',
    scope: 'card',
    parameters: [relay],
    optional: true,
    evidence: 'manual',
  },
  RMOV: { summary: 'Move by a distance', scope: 'axes', parameters: [distance], completes: true, evidence: 'manual' },
  RSET: { summary: 'Restart with the saved settings', scope: 'card', parameters: [], evidence: 'manual' },
  SAMV: {
    summary: 'Move to a position on a ramp of its own',
    scope: 'axis',
    parameters: [position, start, top, increment],
    completes: true,
    evidence: 'manual',
  },
  SAVE: {
    summary: 'Save the baud rate, options, frequencies and positions',
    scope: 'card',
    parameters: [],
    evidence: 'manual',
  },
  SRMV: {
    summary: 'Move by a distance on a ramp of its own',
    scope: 'axis',
    parameters: [distance, start, top, increment],
    completes: true,
    evidence: 'manual',
  },
  STAT: {
    summary: 'Report motion, direction outputs and limit inputs',
    scope: 'card',
    parameters: [],
    evidence: 'manual',
  },
  STOP: {
    summary: 'Halt all four axes with no ramp',
    scope: 'card',
    parameters: [],
    completes: true,
    evidence: 'manual',
  },
  WDIO: {
    summary: 'Drive the outputs (1 IO1, 2 IO2)',
    scope: 'card',
    parameters: [{ name: 'sum', min: 0, max: 3 }],
    evidence: 'manual',
  },
} as const satisfies Record<string, CommandRow>;

export type CommandName = keyof typeof COMMANDS;

export function isCommandName(name: string): name is CommandName {
  return Object.hasOwn(COMMANDS, name);
}

/** The inputs that `RDAN` reads, by channel. */
export const ANALOG_CHANNELS = ['an1', 'an2', 'io1', 'io2', 'supply'] as const;

/** The inputs that `RDIO` reads, by channel and by bit. */
export const DIGITAL_CHANNELS = ['io1', 'io2', 'an1', 'an2'] as const;
