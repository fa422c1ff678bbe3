import { quote } from './frame.js';
import { allows, type CommandRow, type Dialect, describeOperand, rowOf } from './table.js';

const MAX_LOOP_DEPTH = 4;
const MAX_NAME_LENGTH = 4;
const MAX_OPERANDS = 4;
/** A bare `?`, or a numbered query with leading zeros. */
const PADDED_QUERY = /\?(?:$|0\d+$)/y;
const OPERANDS = /(?:-?\d+)?(?:,(?:-?\d+)?)*/y;

export interface Command {
  readonly name: string;
  readonly row: CommandRow;
  /** The command as it was written. */
  readonly text: string;
  /** The first operand, or the one that the row implies when none is written. */
  readonly value: number;
  /** Every field, when there are commas. An empty field is undefined. */
  readonly list: readonly (number | undefined)[] | undefined;
}

export type ParsedString =
  /** Commands to run in order, now if `run` is set. `text` leaves out the closing `R`. */
  | { readonly kind: 'program'; readonly commands: readonly Command[]; readonly text: string; readonly run: boolean }
  /** A query, `T` or their like, which `select` (an `aM`) may precede. */
  | { readonly kind: 'immediate'; readonly command: Command; readonly select: Command | undefined }
  /** A board rejects the whole string with error 2. */
  | { readonly kind: 'invalid'; readonly reason: string };

/** Parses what follows the address. Operands are not checked here, as a board checks each only when it gets to it. */
export function parseString(dialect: Dialect, source: string): ParsedString {
  const whole = source.replaceAll(' ', '');
  let end = whole.length;
  while (whole[end - 1] === 'R') end--;
  const text = whole.slice(0, end);
  const commands: Command[] = [];
  for (let at = 0; at < end; ) {
    const command = readCommand(dialect, text, at);
    if (!command) return { kind: 'invalid', reason: whyUnknown(dialect, text.slice(at)) };
    commands.push(command);
    at += command.text.length;
  }
  const immediate = commands.find((command) => command.row.immediate);
  if (immediate) return standingAlone(immediate, commands);
  const reason = whyMalformed(commands);
  return reason ? { kind: 'invalid', reason } : { kind: 'program', commands, text, run: end < whole.length };
}

/** Why a board answers this command with error 3, or undefined if it does not. */
export function operandProblem({ name, row, value, list }: Command): string | undefined {
  if (row.fields) {
    const at = row.fields.findIndex((field, index) => !allows(field, list?.[index] ?? Number.NaN));
    const field = row.fields[at];
    return field && `field ${at + 1} of ${name} takes ${describeOperand(field)}`;
  }
  const { operand } = row;
  if (!operand) return undefined;
  if (list && row.axes !== 'list') return `${name} takes one operand, not a list`;
  const wrong = (list ?? [value]).find((each) => each !== undefined && !allows(operand, each));
  if (wrong === undefined) return undefined;
  return `${name} takes ${describeOperand(operand)}, not ${wrong}${row.hint ? `; ${row.hint}` : ''}`;
}

/** Whether an idle board runs these commands though no `R` follows them. */
export function needsNoRun([first, second, third]: readonly Command[]): boolean {
  if (!second) return first?.row.needsNoRun === true;
  return !third && first?.name === 'aM' && second.row.needsNoRun === true && second.row.axes !== undefined;
}

function readCommand(dialect: Dialect, text: string, at: number): Command | undefined {
  PADDED_QUERY.lastIndex = at;
  if (PADDED_QUERY.test(text)) {
    const query = readCommand(dialect, `?${text.slice(at + 1).replace(/^0+/, '') || '0'}`, 0);
    return query && { ...query, text: text.slice(at) };
  }
  for (let length = Math.min(MAX_NAME_LENGTH, text.length - at); length > 0; length--) {
    const name = text.slice(at, at + length);
    const row = rowOf(dialect, name);
    if (!row) continue;
    OPERANDS.lastIndex = at + length;
    const written = OPERANDS.exec(text)?.[0] ?? '';
    // "?11" is a query of its own that nobody knows, and not "?1" with an operand.
    if (name.startsWith('?') && written !== '' && !row.operand) return undefined;
    const fields = written.split(',', MAX_OPERANDS).map(numberIn);
    const list = isList(row, fields) ? fields : undefined;
    const value = fields[0] ?? row.implied ?? 0;
    return { name, row, text: text.slice(at, at + length + written.length), value, list };
  }
  return undefined;
}

/** Empty fields after the operand of a command that takes only one do not make it a list. */
function isList(row: CommandRow, fields: readonly (number | undefined)[]): boolean {
  if (row.axes === 'list' || row.fields) return fields.length > 1;
  return fields.some((field, index) => index > 0 && field !== undefined);
}

function numberIn(field: string): number | undefined {
  // Adding 0 turns "-0" into plain 0.
  return field === '' ? undefined : Number(field) + 0;
}

function standingAlone(command: Command, commands: readonly Command[]): ParsedString {
  const select = commands.length === 2 && commands[0]?.name === 'aM' ? commands[0] : undefined;
  if (commands.length === 1 || select) return { kind: 'immediate', command, select };
  return { kind: 'invalid', reason: `${command.name} cannot be part of a string; send it by itself` };
}

function whyMalformed(commands: readonly Command[]): string | undefined {
  let depth = 0;
  for (const { name } of commands) {
    if (name === 'R') return 'R can only end a string; send what follows it as another string';
    if (name === 'G') depth = Math.max(0, depth - 1);
    if (name === 'g' && ++depth > MAX_LOOP_DEPTH) return `loops nest at most ${MAX_LOOP_DEPTH} deep`;
  }
  return undefined;
}

function whyUnknown(dialect: Dialect, rest: string): string {
  const name = /^(?:\?a{0,2}(?:\d+|.)|a{0,2}.)/s.exec(rest)?.[0] ?? rest;
  const problem = `the ${dialect.title} has no command ${quote(name)}`;
  if (dialect.missing && Object.hasOwn(dialect.missing, name)) return `${problem}; ${dialect.missing[name]}`;
  if (name === '.') return `${problem}; operands are whole numbers`;
  const otherCase = Object.keys(dialect.commands).find((known) => known.toLowerCase() === name.toLowerCase());
  return otherCase ? `${problem}; case matters, and there is ${quote(otherCase)}` : problem;
}
