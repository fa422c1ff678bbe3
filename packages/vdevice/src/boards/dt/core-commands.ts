import type { Firmware } from './firmware.js';
import type { DtTable, Ez4AxisTable, EzQuadTable, PmcTable } from './rows.js';
import {
  type Actions,
  boardSetting,
  keepForAxis,
  ofFourAxes,
  ofSelectedAxis,
  onAxes,
  onBoard,
  type Queries,
} from './vocabulary.js';

/** What every DT board does alike. The runner sees to `g` and `G`, and admission to `R`, `T` and AllMotion's `X`. */
export const CORE_ACTIONS = {
  M: (_board, { value }) => (value > 0 ? { kind: 'sleep', durationMs: value } : undefined),
  s: (_board, { value }) => ({ kind: 'store', slot: value }),
  e: (board, { value }) => {
    const program = board.program(value);
    // Inside a longer string, a jump to an empty program is the usual way out of a loop.
    if (program.steps.length === 0 && board.runner.program.steps.length === 1) {
      board.context.note(`has nothing to run: program ${value} is empty; store it with s${value}`, 'nothing-to-run', {
        keptIn: 'eeprom',
        lacks: { command: new RegExp(`s0*${value}(?!\\d)`) },
      });
    }
    return { kind: 'jump', program };
  },
  p: (board, { value }) => board.ping(value),
  z: onAxes((axis, value) => axis.setPosition(value)),
  m: keepForAxis,
  au: keepForAxis,
  aM: onBoard((board, value) => board.select(value)),
  b: boardSetting(({ context }, value) => {
    context.baudRate = value;
  }),
} satisfies Actions<Firmware, DtTable>;

export const CORE_QUERIES = {
  Q: () => '',
  '&': ({ context, dialect }) => context.firmware ?? dialect.identity,
  $: ({ runner }) => runner.program.text,
  '?0': ({ axis }) => axis.position,
  '?2': ofSelectedAxis('V'),
  '?8': ({ axis }) => axis.encoder,
} satisfies Queries<Firmware, DtTable>;

/** For the models with four axes or more. */
export const FOUR_AXIS_QUERIES = {
  '?aA': ofFourAxes((axis) => axis.position),
  '?aV': ofFourAxes((axis) => axis.settings.get('V')),
} satisfies Queries<Firmware, Ez4AxisTable | EzQuadTable | PmcTable>;
