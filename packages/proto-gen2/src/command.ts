import {
  type Evidence,
  REGISTER_NAMES,
  REGISTERS,
  type RegisterName,
  type RegisterRow,
  wireName,
} from './registers.js';
import { printable, toBytes } from './text.js';

export interface CommandRow {
  readonly summary: string;
  readonly operands: readonly string[];
  readonly evidence: Evidence;
}

/** Every command of the controller's shell. */
export const COMMANDS = {
  read: { summary: "Report a register's value", operands: ['register'], evidence: 'manual' },
  write: { summary: 'Set a register, and report the value', operands: ['register', 'value'], evidence: 'manual' },
  savesetup: { summary: 'Keep the setup registers across power cycles', operands: [], evidence: 'manual' },
  stopall: { summary: 'Halt both motors with no ramp', operands: [], evidence: 'manual' },
  defaultsetup: { summary: 'Load the factory setup, without saving it', operands: [], evidence: 'manual' },
  programfirmware: { summary: 'Halt both motors and enter the bootloader', operands: [], evidence: 'manual' },
  help: { summary: 'List the commands', operands: [], evidence: 'manual' },
} as const satisfies Record<string, CommandRow>;

export type CommandName = keyof typeof COMMANDS;

export type Command =
  | { readonly name: 'read'; readonly register: RegisterName }
  | { readonly name: 'write'; readonly register: RegisterName; readonly value: number }
  | { readonly name: Exclude<CommandName, 'read' | 'write'> };

/** Why the controller answers a line with an error. The reason names the remedy too. */
export interface Refusal {
  readonly cause: 'malformed' | 'unknown-command' | 'unknown-register' | 'read-only' | 'out-of-range';
  readonly reason: string;
}

export type ParsedCommand = { readonly ok: true; readonly command: Command } | ({ readonly ok: false } & Refusal);

/** A command with its operands, as in `write <register> <value>`. */
export function usage(name: CommandName): string {
  return [name, ...COMMANDS[name].operands.map((operand) => `<${operand}>`)].join(' ');
}

/** Why any controller would refuse a command. One may refuse more: a target past its own travel, for one. */
export function checkCommand(command: Command): Refusal | undefined {
  if (command.name !== 'write') return undefined;
  const { register, value } = command;
  const { range }: RegisterRow = REGISTERS[register];
  if (!range) return { cause: 'read-only', reason: `${register} can only be read` };
  if (Number.isInteger(value) && value >= range.min && value <= range.max) return undefined;
  const reason = `${wireName(register)} takes a whole number from ${range.min} to ${range.max}, not ${value}`;
  return { cause: 'out-of-range', reason };
}

function parseNumber(word: string): number | undefined {
  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(word) ?? [];
  if (digits === undefined) return undefined;
  return sign === '-' ? 0 - Number(digits) : Number(digits);
}

function findRegister(word: string): RegisterName | undefined {
  const number = parseNumber(word);
  return REGISTER_NAMES.find((name) => wireName(name) === word || REGISTERS[name].number === number);
}

const isCommandName = (word: string): word is CommandName => Object.hasOwn(COMMANDS, word);
const refuse = (cause: Refusal['cause'], reason: string): ParsedCommand => ({ ok: false, cause, reason });

/** Reads one line, without its line end. */
export function parseCommand(line: string): ParsedCommand {
  const [name = '', ...operands] = line.split(/[ \t]+/).filter((word) => word !== '');
  if (!isCommandName(name)) {
    return refuse('unknown-command', `no command "${printable(name)}"; use ${Object.keys(COMMANDS).join(', ')}`);
  }
  if (operands.length !== COMMANDS[name].operands.length) return refuse('malformed', `the form is "${usage(name)}"`);
  if (name !== 'read' && name !== 'write') return { ok: true, command: { name } };

  const [registerWord = '', valueWord = ''] = operands;
  const register = findRegister(registerWord);
  if (!register) {
    const remedy = 'give a lower-case name or a number, as in current_1, 18 or 0x12';
    return refuse('unknown-register', `no register "${printable(registerWord)}"; ${remedy}`);
  }
  if (name === 'read') return { ok: true, command: { name, register } };

  const value = parseNumber(valueWord);
  if (value === undefined) {
    return refuse('malformed', `a value is a decimal or 0x hexadecimal integer, not "${printable(valueWord)}"`);
  }
  const command = { name, register, value };
  const refusal = checkCommand(command);
  return refusal ? { ok: false, ...refusal } : { ok: true, command };
}

/** A command as text without a line end, which is also how the controller echoes it. */
export function formatCommand(command: Command): string {
  if (command.name === 'read') return `read ${wireName(command.register)}`;
  if (command.name === 'write') return `write ${wireName(command.register)} ${command.value}`;
  return command.name;
}

/**
 * The bytes that send a command.
 * @throws RangeError if any controller would refuse it.
 */
export function encodeCommand(command: Command): Uint8Array {
  const refusal = checkCommand(command);
  if (refusal) throw new RangeError(refusal.reason);
  return toBytes(`${formatCommand(command)}\n`);
}
