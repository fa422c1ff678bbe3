import { addressCharacter, CommandFramer, type CommandRow, type Dialect, parseString } from '@vbus/proto-allmotion';
import { type Panel, settingName } from '../../board/panel.js';

/** Far enough for `Z` to find the sensor from anywhere on a usual stage. */
const HOMING_STEPS = 10_000_000;
const QUERY_NAME = /^[?Q&$]/;

function inWords({ values, bits, unit }: CommandRow, value: number): string | undefined {
  if (values?.[value] !== undefined) return values[value];
  if (!bits) return unit;
  const set = Object.entries(bits).filter(([weight]) => value & Number(weight));
  return set.map(([, meaning]) => meaning).join(' + ') || undefined;
}

/** `moves` names the model's commands that start a move to a position, forwards and backwards. */
export function dtPanel(dialect: Dialect, moves: readonly [to: string, forwards: string, backwards: string]): Panel {
  return {
    drive(address, axis, axisCount) {
      const board = `/${addressCharacter(address ?? 1)}`;
      const run = (command: string): string => `${board}${axisCount > 1 ? `aM${axis}` : ''}${command}R`;
      const [to, forwards, backwards] = moves;
      return {
        home: run(`Z${HOMING_STEPS}`),
        move: run(`${to}{n}`),
        forwards: run(`${forwards}{n}`),
        backwards: run(`${backwards}{n}`),
        stop: `${board}T`,
      };
    },
    setting(name, value) {
      if (name.startsWith('at ')) return { summary: `Threshold of ${name.slice('at '.length)}`, default: 'unset' };
      const row = dialect.commands[name.replace(/^axis\d\./, '')];
      return row && { summary: settingName(row.summary), words: inWords(row, Number(value)), default: row.default };
    },
    isQuery(command) {
      const event = new CommandFramer().push(command).at(-1);
      if (event?.kind !== 'command') return false;
      const parsed = parseString(dialect, event.frame.text);
      if (parsed.kind === 'program') return parsed.commands.length === 0 && !parsed.run;
      return parsed.kind === 'immediate' && QUERY_NAME.test(parsed.command.name);
    },
  };
}
