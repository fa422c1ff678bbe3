/** What a row rests on: the manual says so, software written for real boards needs it, or nothing decides. */
export type Evidence = 'manual' | 'client' | 'chosen';

/** The values an operand may take, as spans that include both ends. */
export type Operand = readonly (readonly [min: number, max: number])[];

/** One command of one model. The parser, the range checks, the explanations and the reference all read it. */
export interface CommandRow {
  readonly summary: string;
  /** What a setting is called in the SDK, beside its name on the wire. Released names never change. */
  readonly plainName?: string;
  readonly evidence: Evidence;
  /** The parts of the row that rest on something else. The reference gives them rows of their own. */
  readonly evidenceOf?: Readonly<
    Partial<Record<'operand' | 'default' | 'remark' | 'onTheFly' | 'needsNoRun', Evidence>>
  >;
  /** Absent when the command takes none. A number given all the same is ignored. */
  readonly operand?: Operand;
  /** For a command whose comma fields are different things rather than axes: what each may be. */
  readonly fields?: readonly Operand[];
  readonly unit?: string;
  /** The value at power-up. A row that has one is a setting. */
  readonly default?: number;
  /** The operand when none is written, if that is not 0. */
  readonly implied?: number;
  /** `selected`: acts on the axis chosen with `aM`. `list`: also takes one operand per axis. Absent: the whole board. */
  readonly axes?: 'selected' | 'list';
  /** Answered at once, even by a busy board. It cannot be part of a string. */
  readonly immediate?: true;
  /** A busy board takes it when it comes alone. */
  readonly onTheFly?: true;
  /** Takes effect without `R` when it comes alone. One that acts on an axis may follow an `aM`. */
  readonly needsNoRun?: true;
  /** Range-checked, kept and shown, with no effect on position, time or I/O. */
  readonly storedOnly?: true;
  /** The manual leaves it out of this model's list of commands, so a real board may refuse it. */
  readonly unlisted?: true;
  /** What to do about an operand that is out of range, where the range does not say it. */
  readonly hint?: string;
  /** What particular operands mean. */
  readonly values?: Readonly<Record<number, string>>;
  /** What each bit of the operand turns on, by the bit's weight. */
  readonly bits?: Readonly<Record<number, string>>;
  /** Detail for the reference that is too long for a line of the log. */
  readonly remark?: string;
}

export type CommandTable = Readonly<Record<string, CommandRow>>;

/** One model's version of the DT language, and the facts that a host needs to drive it. */
export interface Dialect<Table extends CommandTable = CommandTable> {
  readonly model: string;
  /** The maker's name for the board. */
  readonly title: string;
  /** The answer to `&`. */
  readonly identity: string;
  readonly commands: Table;
  /** Commands that other firmware of this model has, each with what it takes to get it. */
  readonly missing?: Readonly<Record<string, string>>;
  /** Axes of the bare board. A daughter card may add one. */
  readonly axisCount: number;
  /** Steps per second squared for each unit of `L`. */
  readonly accelerationFactor: number;
  readonly programSlots: number;
  /** The most commands that one slot holds. */
  readonly maxStoredCommands: number;
  /** The most characters after the address, `R` included. */
  readonly maxCharacters: number;
  /** A longer string is dropped, or each extra character replaces the last one that fits. */
  readonly whenTooLong: 'drop' | 'overwrite';
  /** Whether the board takes OEM frames beside DT ones. */
  readonly oem: boolean;
  /** Whether `?` and the name of any setting reads it back. */
  readonly readsBackSettings: boolean;
  /** What follows the ETX of a DT reply. */
  readonly replyEnding: string;
}

export function range(min: number, max: number): Operand {
  return [[min, max]];
}

export function oneOf(...values: number[]): Operand {
  return values.map((value) => [value, value]);
}

export function allows(operand: Operand, value: number): boolean {
  return Number.isInteger(value) && operand.some(([min, max]) => value >= min && value <= max);
}

/** For example "0, 1000 to 1000000". */
export function describeOperand(operand: Operand): string {
  return operand.map(([min, max]) => (min === max ? `${min}` : `${min} to ${max}`)).join(', ');
}

/** The row for a name as it is written on the wire. That includes `?V` and its like, which no table spells out. */
export function rowOf(dialect: Dialect, name: string): CommandRow | undefined {
  if (Object.hasOwn(dialect.commands, name)) return dialect.commands[name];
  if (!dialect.readsBackSettings || !name.startsWith('?')) return undefined;
  const setting = name.slice(1);
  if (dialect.commands[setting]?.default === undefined) return undefined;
  return { summary: `Read the setting ${setting}`, immediate: true, evidence: 'manual' };
}
