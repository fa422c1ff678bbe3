import { LIMIT_REQUESTS, REGISTERS, type RegisterRow } from '@vbus/proto-gen2';
import type { Panel } from '../../board/panel.js';
import { textOf } from '../../text/bytes.js';

const ROWS: Readonly<Record<string, RegisterRow>> = REGISTERS;

export const gen2Panel: Panel = {
  drive: (_address, axis) => ({
    home: `write limit_${axis} ${LIMIT_REQUESTS.home}`,
    move: `write target_${axis} {n}`,
    forwards: `write increment_${axis} {n}`,
    backwards: `write increment_${axis} -{n}`,
    stop: `write limit_${axis} ${LIMIT_REQUESTS.abort}`,
  }),
  setting(name) {
    if (name.startsWith('state_')) return { summary: 'Motion state' };
    const row = ROWS[name];
    return row && { summary: row.summary, words: row.unit, default: row.range && row.default };
  },
  isQuery: (command) => /^\s*read\s/i.test(textOf(command)),
};
