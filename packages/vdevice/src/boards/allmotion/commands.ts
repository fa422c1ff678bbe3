import { CORE_ACTIONS, CORE_QUERIES } from '../dt/core-commands.js';
import { MODE } from '../dt/modes.js';
import type { Outcome } from '../dt/outcome.js';
import type { AllMotionTable } from '../dt/rows.js';
import {
  type Actions,
  axisSetting,
  boardSetting,
  keepForAxis,
  keepForBoard,
  ofSelectedAxis,
  onAxes,
  type Queries,
} from '../dt/vocabulary.js';
import type { AllMotionFirmware } from './firmware.js';
import { moveAction } from './move-commands.js';

/** In the operand of `at`, five digits of threshold follow the number of the input. */
export function splitThreshold(operand: number): [input: number, threshold: number] {
  return [Math.floor(operand / 100_000), operand % 100_000];
}

function holds(board: AllMotionFirmware, condition: number): boolean {
  return board.level(Math.floor(condition / 100), condition % 10) === condition % 100 >= 10;
}

/** In a string these are for the moves to come. On the fly they change the move under way. */
export const tuning = axisSetting<AllMotionFirmware>((axis, _value, board) => {
  if (board.runner.executing) return;
  if (axis.activity?.kind === 'path') {
    const reason = `axis ${axis.number} keeps the speed and ramp of its line or arc; set V and L before it starts`;
    board.context.note(`a change on the fly has no effect: ${reason}`, 'no-effect');
  }
  axis.retune();
});

/** A program 0 that restarts the board would otherwise do so without end, and with no time between. */
const SELF_RESTART_MS = 100;

function restart(board: AllMotionFirmware): Outcome {
  const { context, runner } = board;
  const { program } = runner;
  if (board.hasHeardHost) context.restart();
  else context.after(SELF_RESTART_MS, () => runner.running && runner.program === program && context.restart());
  return { kind: 'until', test: () => false };
}

const steering = axisSetting<AllMotionFirmware>((axis) => axis.inputChanged());

export const ALLMOTION_ACTIONS = {
  ...CORE_ACTIONS,
  A: moveAction('to'),
  P: moveAction(1),
  D: moveAction(-1),
  Z: ({ axis }, { value }) => {
    axis.home(value);
    return axis.untilIdle;
  },
  z: onAxes((axis, value) => axis.zero(value)),
  ar: restart,
  V: tuning,
  L: tuning,
  K: keepForAxis,
  u: keepForAxis,
  aP: keepForBoard,
  f: steering,
  am: steering,
  ao: steering,
  ad: steering,
  n: axisSetting((axis) => axis.modesChanged()),
  N: axisSetting((axis) => axis.readEncoderPin()),
  ap: boardSetting((board) => board.reviewInputs()),
  H: (board, { value }) => ({
    kind: 'halt',
    test: () => holds(board, value),
    input: board.pinOf(Math.floor(value / 100), value % 10),
  }),
  S: (board, { value }) => (holds(board, value) ? { kind: 'skip' } : undefined),
} satisfies Actions<AllMotionFirmware, AllMotionTable>;

export const ALLMOTION_QUERIES = {
  ...CORE_QUERIES,
  '?1': ofSelectedAxis('v'),
  '?V': ({ axis }) => (axis.modes & MODE.joystick ? Math.round(axis.motor.state.velocity) + 0 : axis.settings.get('V')),
} satisfies Queries<AllMotionFirmware, AllMotionTable>;
