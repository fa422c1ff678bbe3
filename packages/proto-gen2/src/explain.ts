import { decodeConfig, decodeStatus, decodeVersion, decodeVersionDate } from './bits.js';
import { COMMANDS, type Command, parseCommand } from './command.js';
import { REGISTERS, type RegisterName, type RegisterRow, SUBCLASSES } from './registers.js';
import type { Reply } from './reply.js';
import { printable } from './text.js';

const LIMIT_MEANINGS = ['seek home', 'seek the far limit', 'brake to a stop'];

const uncapitalise = (text: string): string => text.charAt(0).toLowerCase() + text.slice(1);
const listed = (parts: readonly (string | false)[]): string => parts.filter(Boolean).join(', ');

function describeStatus(value: number): string {
  const status = decodeStatus(value);
  return listed([
    status.state ?? `unknown state ${value & 0xff}`,
    status.atHome && 'on the home sensor',
    status.atLimit && 'on the limit sensor',
    status.led1 && 'LED 1 on',
    status.led2 && 'LED 2 on',
    status.lowVoltage && 'supply too low',
    status.motorType !== 'unknown' && `motor ${status.motorType}`,
  ]);
}

function describeConfig(value: number): string {
  const { farIsHome, reverseThroughHome, disabled } = decodeConfig(value);
  return listed([
    `home is ${farIsHome ? 'far' : 'near'}`,
    reverseThroughHome && 'reverse moves go through home',
    disabled && 'disabled',
  ]);
}

function describeValue(register: RegisterName, value: number): string {
  switch (register) {
    case 'status_1':
    case 'status_2':
      return describeStatus(value);
    case 'setup_config_1':
    case 'setup_config_2':
      return describeConfig(value);
    case 'limit_1':
    case 'limit_2':
      return LIMIT_MEANINGS[value] ?? `${value}`;
    case 'versionhw':
    case 'versionsw':
      return decodeVersion(value).join('.');
    case 'versiondate': {
      const { year, month, day } = decodeVersionDate(value);
      return [year, month, day].map((part) => String(part).padStart(2, '0')).join('-');
    }
    case 'productid_subclass':
      return Object.entries(SUBCLASSES).find(([, code]) => code === value)?.[0] ?? `${value}`;
    default: {
      const { unit }: RegisterRow = REGISTERS[register];
      return unit ? `${value} ${unit}` : `${value}`;
    }
  }
}

/** One line in plain words for a command, or for a line of text that may be one. */
export function explainCommand(command: Command | string): string {
  if (typeof command === 'string') {
    if (command.trim() === '') return 'an empty line';
    const parsed = parseCommand(command);
    return parsed.ok ? explainCommand(parsed.command) : `not a command: ${parsed.reason}`;
  }
  if (command.name !== 'read' && command.name !== 'write') return uncapitalise(COMMANDS[command.name].summary);
  const row: RegisterRow = REGISTERS[command.register];
  const subject = row.motor ? `motor ${row.motor}: ` : '';
  if (command.name === 'read') return `${subject}read ${command.register} (${uncapitalise(row.summary)})`;
  const value = describeValue(command.register, command.value);
  if (command.register.startsWith('limit_')) return subject + value;
  if (command.register.startsWith('target_')) return `${subject}move to ${command.value}`;
  if (command.register.startsWith('increment_')) return `${subject}move by ${value}`;
  return `${subject}set ${command.register}: ${value}`;
}

/** One line in plain words for a reply. The command that it answers, or else its echo, gives a value its meaning. */
export function explainReply(reply: Reply & { readonly echo?: string }, command?: Command): string {
  switch (reply.kind) {
    case 'empty':
      return 'ready for the next command';
    case 'error':
      return `refused: ${printable(reply.message)}`;
    case 'text':
      return reply.lines.length === 1
        ? `text "${printable(reply.lines.join())}"`
        : `${reply.lines.length} lines of text`;
    case 'value': {
      const echoed = parseCommand(reply.echo ?? '');
      const asked = command ?? (echoed.ok ? echoed.command : undefined);
      if (!asked || !('register' in asked)) return `value ${reply.value}`;
      return `${asked.register}: ${describeValue(asked.register, reply.value)}`;
    }
  }
}
