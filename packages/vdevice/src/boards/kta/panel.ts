import { COMMANDS, type CommandRow, parseCommand } from '@vbus/proto-kta';
import { type Panel, settingName } from '../../board/panel.js';
import { lineOf } from './protocol.js';

const ROWS: Readonly<Record<string, CommandRow>> = COMMANDS;

/** A card has no command that homes. */
export const ktaPanel: Panel = {
  drive(address, axis) {
    const to = `@${(address ?? 1) + axis - 1}`;
    return { move: `${to} AMOV {n}`, forwards: `${to} RMOV {n}`, backwards: `${to} RMOV -{n}`, stop: `${to} STOP` };
  },
  setting(name) {
    const row = ROWS[name.replace(/^axis\d\./, '')];
    const parameter = row?.parameters[0];
    return row && { summary: settingName(row.summary), words: parameter?.unit, default: parameter?.default };
  },
  isQuery(command) {
    const parsed = parseCommand(lineOf(command) ?? '');
    if (!parsed.ok) return false;
    const row: CommandRow = COMMANDS[parsed.command.name];
    return row.summary.startsWith('Report') || (row.query !== undefined && parsed.command.parameters.length === 0);
  },
};
