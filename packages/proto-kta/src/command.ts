import { AXES_PER_CARD, axisIndex, isAddress } from './address.js';
import { COMMANDS, type CommandName, type CommandRow, isCommandName } from './commands.js';
import { quote, toBytes } from './text.js';

export interface Command {
  /** An axis, 1 to 16. */
  readonly address: number;
  readonly name: CommandName;
  readonly parameters: readonly number[];
}

/** Why a card ignores a line. The reason names the remedy too. */
export interface Refusal {
  readonly cause: 'malformed' | 'unknown-command' | 'out-of-range';
  readonly reason: string;
}

export type ParsedCommand = { readonly ok: true; readonly command: Command } | ({ readonly ok: false } & Refusal);

/** The exclusive-or of a command's bytes, line ends included. */
export function checksum(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum ^ byte, 0);
}

/** The parameters that count: those for axes past the card's last one are ignored. */
export function effectiveParameters({ address, name, parameters }: Command): readonly number[] {
  return COMMANDS[name].scope === 'axes' ? parameters.slice(0, AXES_PER_CARD - axisIndex(address)) : parameters;
}

function checkCount({ name, parameters: { length } }: Command): Refusal | undefined {
  const row: CommandRow = COMMANDS[name];
  const fewest = row.optional ? 0 : row.parameters.length;
  const most = row.scope === 'axes' ? AXES_PER_CARD : row.parameters.length;
  if (length >= fewest && length <= most) return undefined;
  const count = fewest === most ? `${most || 'no'}` : `${fewest} to ${most}`;
  return { cause: 'malformed', reason: `${name} takes ${count} parameter${count === '1' ? '' : 's'}, not ${length}` };
}

function checkRanges(command: Command): Refusal | undefined {
  const row: CommandRow = COMMANDS[command.name];
  for (const [index, value] of effectiveParameters(command).entries()) {
    const parameter = row.parameters[row.scope === 'axes' ? 0 : index];
    if (!parameter || (value >= parameter.min && value <= parameter.max)) continue;
    const range = `${parameter.min} to ${parameter.max}${parameter.unit ? ` ${parameter.unit}` : ''}`;
    return { cause: 'out-of-range', reason: `the ${parameter.name} of ${command.name} is ${range}, not ${value}` };
  }
  return undefined;
}

/** Why a card would ignore a command, if it would. */
export function checkCommand(command: Command): Refusal | undefined {
  if (!isAddress(command.address)) {
    return { cause: 'out-of-range', reason: `an axis address is 1 to 16, not ${command.address}` };
  }
  const fraction = command.parameters.find((value) => !Number.isInteger(value));
  if (fraction !== undefined) return { cause: 'malformed', reason: `parameters are whole numbers, not ${fraction}` };
  return checkCount(command) ?? checkRanges(command);
}

/** The address that a line starts with, even when the rest of it is wrong. */
export function addressOf(line: string): number | undefined {
  const address = Number(/^@(\d{1,2})(?!\d)/.exec(line)?.[1]);
  return isAddress(address) ? address : undefined;
}

const malformed = (reason: string): ParsedCommand => ({ ok: false, cause: 'malformed', reason });

/** Reads one line, without its line end and checksum. */
export function parseCommand(line: string): ParsedCommand {
  const address = addressOf(line);
  if (address === undefined) return malformed('a command starts with @ and an axis address, 1 to 16');
  const [head = '', word, ...operands] = line.split(/[ \t]+/).filter((field) => field !== '');
  if (!/^@\d+$/.test(head)) return malformed('a space or tab must follow the address');
  if (word === undefined) return malformed('a four-character command must follow the address');

  const name = word.replace(/[a-z]/g, (letter) => letter.toUpperCase());
  if (!isCommandName(name)) {
    if (isCommandName(name.slice(0, 4))) return malformed(`a space or tab must follow ${name.slice(0, 4)}`);
    const reason = `${quote(word)} is not a command; use one of ${Object.keys(COMMANDS).join(' ')}`;
    return { ok: false, cause: 'unknown-command', reason };
  }
  const stray = operands.find((operand) => !/^[+-]?\d+$/.test(operand));
  if (stray !== undefined) return malformed(`parameters are decimal integers between spaces, not ${quote(stray)}`);

  // Adding 0 turns "-0" into plain zero.
  const command = { address, name, parameters: operands.map((operand) => Number(operand) + 0) };
  const refusal = checkCommand(command);
  return refusal ? { ok: false, ...refusal } : { ok: true, command };
}

/**
 * The bytes that send a command.
 * @throws RangeError if a card would ignore it.
 */
export function encodeCommand(command: Command, options: { readonly checksum?: boolean } = {}): Uint8Array {
  const refusal = checkCommand(command);
  if (refusal) throw new RangeError(refusal.reason);
  const line = [`@${command.address}`, command.name, ...command.parameters].join(' ');
  if (!options.checksum) return toBytes(`${line}\r\n`);
  // A lone CR leaves no doubt which byte is the checksum.
  const bytes = toBytes(`${line}\r`);
  return Uint8Array.of(...bytes, checksum(bytes));
}
