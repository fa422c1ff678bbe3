import { describeAddress } from './address.js';
import type { CommandEvent } from './command-framer.js';
import { quote, type Reply } from './frame.js';
import { type Command, needsNoRun, operandProblem, parseString } from './grammar.js';
import { decodeStatus, describeStatus } from './status.js';
import type { CommandRow, Dialect } from './table.js';

/** One command in plain words, such as "wait: 500 ms". */
export function explainCommand(command: Command): string {
  const { row, name, text } = command;
  const action = row.summary.charAt(0).toLowerCase() + row.summary.slice(1);
  const problem = operandProblem(command);
  if (problem) return `${action} (out of range: ${problem})`;
  if (row.fields) return `${action}: ${text.slice(name.length)}`;
  if (!row.operand || (row.immediate && text === name)) return action;
  if (!command.list) return `${action}: ${explainValue(row, command.value)}`;
  const fields = command.list.flatMap((value, index) =>
    value === undefined ? [] : `axis ${index + 1} ${explainValue(row, value)}`,
  );
  return `${action}: ${fields.join(', ') || 'no axis'}`;
}

/** What follows the address, in one line of plain words. */
export function explainString(dialect: Dialect, text: string): string {
  const parsed = parseString(dialect, text);
  if (parsed.kind === 'invalid') return `bad command: ${parsed.reason}`;
  if (parsed.kind === 'immediate') {
    return (parsed.select ? [parsed.select, parsed.command] : [parsed.command]).map(explainCommand).join('; ');
  }
  const { commands, run } = parsed;
  if (commands.length === 0) return run ? 'run the held string, or go on from a halt' : 'empty string: read the status';
  const words = commands.map(explainCommand).join('; ');
  const takesEffect = run || needsNoRun(commands);
  return takesEffect ? words : `${words} (no R: an idle board only holds it)`;
}

/** What a `CommandFramer` found, in one line of plain words. */
export function explainCommandEvent(dialect: Dialect, event: CommandEvent): string {
  if (event.kind === 'command') {
    const { frame, excess } = event;
    const oem = frame.framing === 'oem' ? ` (OEM, sequence ${frame.sequence}${frame.repeat ? ', repeated' : ''})` : '';
    const dropped = excess > 0 && dialect.whenTooLong === 'drop';
    const meaning = dropped ? `over ${dialect.maxCharacters} characters` : explainString(dialect, frame.text);
    return `${describeAddress(frame.address)}${oem}: ${meaning}`;
  }
  const to = describeAddress(event.address);
  switch (event.kind) {
    case 'bad-checksum':
      return `${to}: ${quote(event.text)} with a wrong OEM checksum`;
    case 'bad-sequence':
      return `${to}: an OEM frame without a sequence byte`;
    case 'line-feed':
      return `${to}: ${quote(event.text)} ended with LF instead of CR`;
    case 'abandoned':
      return `${to}: ${quote(event.text)} never ended`;
  }
}

/** A reply in one line of plain words, such as "ready: 12345". */
export function explainReply({ status, data }: Reply): string {
  const state = describeStatus(decodeStatus(status));
  return data === '' ? state : `${state}: ${data}`;
}

function explainValue({ values, bits, unit }: CommandRow, value: number): string {
  const named = values?.[value];
  if (named !== undefined) return named;
  if (!bits) return unit ? `${value} ${unit}` : `${value}`;
  const set = Object.entries(bits).filter(([weight]) => value & Number(weight));
  return value === 0 ? 'none' : set.map(([, meaning]) => meaning).join(' + ') || `${value}`;
}
