import { cardAddress } from './address.js';
import { requestedBaudRate } from './baud.js';
import { decodeOptions, decodeStatus } from './bits.js';
import { type Command, effectiveParameters, parseCommand } from './command.js';
import { type CommandFrame, MAX_COMMAND_BYTES } from './command-framer.js';
import { ANALOG_CHANNELS, COMMANDS, type CommandRow, DIGITAL_CHANNELS, type Parameter } from './commands.js';
import type { Reply } from './reply.js';
import { hex, quote } from './text.js';

const amount = (value: number, parameter?: Parameter): string =>
  parameter?.unit ? `${value} ${parameter.unit}` : `${value}`;

const named = (parameters: readonly Parameter[], values: readonly number[]): string =>
  values.map((value, index) => `${parameters[index]?.name ?? 'value'} ${amount(value, parameters[index])}`).join(', ');

function describeOptions(value: number): string {
  const modes = Object.entries(decodeOptions(value)).filter(([, on]) => on);
  return modes.map(([mode]) => mode).join(', ') || 'all off';
}

function describeParameters(command: Command): string {
  const row: CommandRow = COMMANDS[command.name];
  const values = effectiveParameters(command);
  const [first = 0] = values;
  if (command.name === 'BAUD') return `${requestedBaudRate(first)} baud`;
  if (command.name === 'OPTN') return describeOptions(first);
  if (command.name === 'RDAN') return `${ANALOG_CHANNELS[first]}`;
  if (command.name === 'RDIO') return `${DIGITAL_CHANNELS[first]}`;
  if (row.scope === 'axis') return named(row.parameters, values);
  return values.map((value) => amount(value, row.parameters[0])).join(', ');
}

function describeSubject(command: Command): string {
  const { address, name } = command;
  if (COMMANDS[name].scope === 'card') return `card ${cardAddress(address)}`;
  const count = COMMANDS[name].scope === 'axes' ? effectiveParameters(command).length : 1;
  return count > 1 ? `axes ${address}-${address + count - 1}` : `axis ${address}`;
}

/** One line in plain words for a command, or for a line of text that may be one. */
export function explainCommand(command: Command | string): string {
  if (typeof command === 'string') {
    const parsed = parseCommand(command);
    return parsed.ok ? explainCommand(parsed.command) : `not a command: ${parsed.reason}`;
  }
  const row: CommandRow = COMMANDS[command.name];
  const isBare = command.parameters.length === 0;
  const summary = (isBare && row.query) || row.summary;
  const action = `${describeSubject(command)}: ${summary.charAt(0).toLowerCase()}${summary.slice(1)}`;
  return isBare || row.parameters[0]?.name === 'placeholder' ? action : `${action}: ${describeParameters(command)}`;
}

/** One line in plain words: what a frame asks, or why it is no command and what to do about it. */
export function explainFrame(frame: CommandFrame): string {
  switch (frame.kind) {
    case 'line':
      return explainCommand(frame.text);
    case 'stray':
      return 'a command starts with @ and an axis address, as in "@1 PSTT"';
    case 'unfinished':
      return 'the next @ came before a line end; end each command with CR or LF';
    case 'too-long':
      return `a command is at most ${MAX_COMMAND_BYTES} bytes with its line end and checksum; shorten it`;
    case 'bad-checksum':
      return (
        `checksum mode is on, and the byte after the line end was 0x${hex(frame.received)}; ` +
        `send 0x${hex(frame.expected)}, the XOR of every byte from @ through the line end`
      );
  }
}

function describeStatus(value: number, firstAddress: number): string {
  const describe = decodeStatus(value).flatMap(({ moving, forward, limit }, index) => [
    ...(moving ? [`axis ${firstAddress + index} moving ${forward ? 'forward' : 'in reverse'}`] : []),
    ...(limit ? [`limit ${firstAddress + index} active`] : []),
  ]);
  return describe.join(', ') || 'all idle, no limit active';
}

function describeValues({ name, address, parameters: [channel] }: Command, values: readonly number[]): string {
  const [first = 0] = values;
  switch (name) {
    case 'STAT':
      return describeStatus(first, cardAddress(address));
    case 'OPTN':
      return describeOptions(first);
    case 'BAUD':
      return `${first} baud`;
    case 'PSTT':
      return `positions ${values.join(', ')}`;
    case 'RACC':
      return named([...COMMANDS.ACCS.parameters, ...COMMANDS.ACCI.parameters, ...COMMANDS.ACCF.parameters], values);
    case 'RDAN':
      return values.map((value, index) => `${ANALOG_CHANNELS[channel ?? index] ?? 'value'} ${value} mV`).join(', ');
    case 'RDIO':
      if (channel !== undefined) return `${DIGITAL_CHANNELS[channel]} ${first ? 'high' : 'low'}`;
      return DIGITAL_CHANNELS.map((input, bit) => `${input} ${(first >> bit) & 1 ? 'high' : 'low'}`).join(', ');
    case 'DRST':
      return values.map((left) => (left < 0 ? 'on until DROF' : `${left / 10} s left`)).join(', ');
    case 'REL1':
    case 'REL2':
      return `relay ${name.charAt(3)} ${first ? 'on' : 'off'}`;
    default:
      return named(COMMANDS[name].parameters, values);
  }
}

/** One line in plain words for a reply. The command that it answers gives its values their meaning. */
export function explainReply(reply: Reply, command?: Command): string {
  if (reply.kind === 'text') return `text ${quote(reply.text)}`;
  if (reply.kind === 'done') return `axis ${reply.address} has finished moving`;
  if (reply.values.length === 0) return `axis ${reply.address}: accepted`;
  const isAnswer = command?.address === reply.address;
  return `axis ${reply.address}: ${isAnswer ? describeValues(command, reply.values) : reply.values.join(', ')}`;
}
