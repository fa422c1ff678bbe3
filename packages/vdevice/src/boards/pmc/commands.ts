import type { Command } from '@vbus/proto-allmotion';
import { CORE_ACTIONS, CORE_QUERIES, FOUR_AXIS_QUERIES } from '../dt/core-commands.js';
import type { Sense } from '../dt/moves.js';
import type { Outcome } from '../dt/outcome.js';
import { asBits } from '../dt/pins.js';
import type { AxisSetting, B3Table, B4Table, PmcTable } from '../dt/rows.js';
import {
  type Action,
  type Actions,
  axisSetting,
  boardSetting,
  keepForAxis,
  ofFourAxes,
  ofSelectedAxis,
  onAxes,
  onBoard,
  type Queries,
  type Query,
  Vocabulary,
} from '../dt/vocabulary.js';
import { MOTOR_PORTS } from './axis.js';
import type { PmcFirmware } from './firmware.js';
import { saveSettings } from './saved.js';

/** Keeps a loop from rewriting the EEPROM, and so a state file, without pause. */
const SAVE_MS = 20;
const MAX_PERCENT = 100;
const EMERGENCY_STOP_HIGH = 16_384;
/** The UART's two lines, bits 1 and 2 of `?4`, rest high. */
const IDLE_UART_BITS = 0b110;

function moveAndWait(sense: Sense): Action<PmcFirmware> {
  return ({ axis }, { value }) => {
    axis.move(sense, value);
    return axis.untilIdle;
  };
}

function startMove(sense: Sense): Action<PmcFirmware> {
  return onAxes((axis, value) => axis.move(sense, value));
}

function setSolenoids(board: PmcFirmware, { value }: Command): Outcome | undefined {
  const duty = (value >> 8) & 0xff;
  if (duty > MAX_PERCENT)
    return { kind: 'bad-operand', reason: `the duty cycle of solenoid 1 is 0 to 100, not ${duty}` };
  board.settings.set('J', value);
  board.updateSolenoids();
  if (board.has('dutyCycles') && ((value & 1 && duty === 0) || (value & 2 && value >> 16 === 0))) {
    board.context.note(
      `J${value} switches a solenoid on at 0% duty, so it stays off; J6579203 is both at 100%`,
      'no-effect',
    );
  }
  return undefined;
}

function setTriggers({ axis }: PmcFirmware, { value }: Command): undefined {
  // One digit stands for both limits. Operands are numbers, so a leading zero is not a second digit.
  axis.set('f', value < 10 ? value * 11 : value);
  axis.updatePulls();
  axis.inputChanged();
}

function fourOf(setting: AxisSetting<PmcTable>): Query<PmcFirmware> {
  return ofFourAxes((axis) => axis.settings.get(setting));
}

function digitalInputs({ axes, pins }: PmcFirmware): number {
  const limits = axes.slice(0, MOTOR_PORTS).flatMap((axis) => [axis.isSensorHigh('upper'), axis.isSensorHigh('lower')]);
  return (asBits([...limits, pins.isHigh('estop')]) << 16) | IDLE_UART_BITS | asBits([pins.isHigh('gpio')]);
}

function analogInputs(board: PmcFirmware, { value }: Command): string {
  const { pins } = board;
  if (value === 0)
    return `-1,${pins.isHigh('estop') ? EMERGENCY_STOP_HIGH : 0},${pins.reading('adc2')},${pins.reading('adc1')}`;
  const axis = board.axisAt(value);
  return `${Number(axis.isSensorHigh('lower'))},${Number(axis.isSensorHigh('upper'))}`;
}

const reconfiguring = axisSetting<PmcFirmware>((axis) => axis.reconfigure());

const ACTIONS = {
  ...CORE_ACTIONS,
  A: moveAndWait('to'),
  P: moveAndWait(1),
  D: moveAndWait(-1),
  B: startMove('to'),
  C: startMove(1),
  E: startMove(-1),
  W: (board, { value }) => board.axisAt(value).untilIdle,
  Z: (board, { value }) => {
    board.axis.home(value);
    return board.has('backgroundHoming') ? undefined : board.axis.untilIdle;
  },
  V: keepForAxis,
  v: keepForAxis,
  c: keepForAxis,
  L: keepForAxis,
  j: keepForAxis,
  I: boardSetting(({ emergencyStop }) => emergencyStop.updatePull()),
  O: reconfiguring,
  aC: reconfiguring,
  aE: reconfiguring,
  n: axisSetting((axis, _value, board) => {
    axis.reconfigure();
    board.updateLeds();
  }),
  f: setTriggers,
  X: onBoard(({ emergencyStop }, value) => {
    if (value === 1) emergencyStop.latched = false;
  }),
  J: setSolenoids,
  K: boardSetting((board) => board.updateSolenoids()),
  Y: onBoard((board, value) => {
    board.axisAt(value).stallFlag = false;
  }),
  o: onBoard((board, value) => {
    board.axisAt(value).overloadFlag = false;
  }),
  '!': (board) => {
    saveSettings(board);
    return board.runner.hasMoreSteps ? { kind: 'sleep', durationMs: SAVE_MS } : undefined;
  },
} satisfies Actions<PmcFirmware, PmcTable>;

const QUERIES = {
  ...CORE_QUERIES,
  ...FOUR_AXIS_QUERIES,
  '?1': fourOf('v'),
  '?3': fourOf('c'),
  '?4': digitalInputs,
  '?5': ofSelectedAxis('h'),
  '?6': ofSelectedAxis('m'),
  '?7': () => 0,
  '?9': fourOf('L'),
  '?a8': ofSelectedAxis('j'),
  '?a9': fourOf('L'),
  '?aa': analogInputs,
  '?aC': ofSelectedAxis('aC'),
  '?aE': ofSelectedAxis('aE'),
  '?aS': ({ axes }) => asBits(axes.slice(0, MOTOR_PORTS).map((axis) => axis.busy)),
  '?ao': ({ axes }) => asBits(axes.map((axis) => axis.overloadFlag)),
} satisfies Queries<PmcFirmware, PmcTable>;

export const B3_VOCABULARY = new Vocabulary<PmcFirmware, B3Table>(ACTIONS, QUERIES);

export const B4_VOCABULARY = new Vocabulary<PmcFirmware, B4Table>(
  {
    ...ACTIONS,
    m: onAxes((axis, value) => axis.set('m', Math.min(MAX_PERCENT, value))),
    U: onAxes((axis, value) => {
      const clears = axis.settings.find('U') === 1 && value === 0;
      axis.set('U', value);
      if (clears && axis.number <= MOTOR_PORTS) axis.readFault(true);
    }),
  },
  { ...QUERIES, '?a0': ofFourAxes((axis) => axis.fault) },
);
