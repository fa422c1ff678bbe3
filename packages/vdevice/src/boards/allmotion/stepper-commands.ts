import { addressCharacter, type Command } from '@vbus/proto-allmotion';
import type { Outcome } from '../dt/outcome.js';
import { asBits } from '../dt/pins.js';
import type { StepperTable } from '../dt/rows.js';
import {
  type Actions,
  axisSetting,
  boardSetting,
  keepForAxis,
  keepForBoard,
  ofSelectedAxis,
  onBoard,
  type Queries,
} from '../dt/vocabulary.js';
import { ALLMOTION_ACTIONS, ALLMOTION_QUERIES, splitThreshold } from './commands.js';
import { MAIN_PINS, type StepperFirmware } from './stepper.js';

const FIRST_BANK = 49_520;
const FIRST_BINARY_ADDRESS = 496_000;
const SECOND_BANK_CODE = 0x60;
const UNITY_RATIO = 1000;
const MAX_RATIO = 1_000_000;
const READBACK_ORDER = MAIN_PINS.toReversed();

function addressFor(operand: number, switchAddress: number): string {
  if (operand >= FIRST_BINARY_ADDRESS) return String.fromCharCode(operand - FIRST_BINARY_ADDRESS);
  if (operand === FIRST_BANK) return addressCharacter(switchAddress);
  return String.fromCharCode(SECOND_BANK_CODE + (operand - FIRST_BANK - 1) * 16 + switchAddress);
}

function setRatio({ axis }: StepperFirmware, { value }: Command): Outcome | undefined {
  const ratio = value || Math.round((axis.position * axis.settings.get('aE')) / axis.encoder);
  if (!(ratio >= UNITY_RATIO && ratio <= MAX_RATIO)) {
    const reason = `position ${axis.position} and encoder ${axis.encoder} give no ratio from 1000 to 1000000; send z0, then move forwards`;
    return { kind: 'bad-operand', reason };
  }
  axis.set('aE', ratio);
  axis.setUnits(ratio / UNITY_RATIO);
  return undefined;
}

const correctionSetting = axisSetting<StepperFirmware>((axis) => axis.correctionChanged());

export const STEPPER_ACTIONS = {
  ...ALLMOTION_ACTIONS,
  F: axisSetting((axis, value) => axis.setGearing(Math.abs(axis.gearing) * (value === 1 ? -1 : 1))),
  v: keepForAxis,
  c: keepForAxis,
  B: keepForAxis,
  x: keepForAxis,
  d: keepForBoard,
  aE: setRatio,
  aC: correctionSetting,
  ac: correctionSetting,
  an: boardSetting((board) => board.reviewInputs()),
  at: onBoard((board, operand) => {
    const [input, threshold] = splitThreshold(operand);
    board.pins.setThreshold(board.pinOf(Math.floor(input / 10), input % 10), threshold);
    board.reviewInputs();
  }),
  J: boardSetting(({ context }, value) => {
    context.setOutput('driver1', value & 1);
    context.setOutput('driver2', value >> 1);
  }),
  aB: boardSetting(({ link }, value) => {
    link.address = addressFor(value, link.switchAddress);
  }),
} satisfies Actions<StepperFirmware, StepperTable>;

export function mainLevels(board: StepperFirmware): boolean[] {
  return MAIN_PINS.map((pin) => board.isHigh(pin));
}

/** Channel A leads channel B as the count rises. */
export function encoderLines(board: StepperFirmware): [a: boolean, b: boolean, index: boolean] {
  const { motor } = board.axisAt(1);
  const quarter = motor.encoder & 3;
  return [quarter === 1 || quarter === 2, quarter >= 2, motor.onIndex];
}

export function mainReadings({ pins }: StepperFirmware): string {
  return READBACK_ORDER.map((pin) => pins.reading(pin)).join(',');
}

export const STEPPER_QUERIES = {
  ...ALLMOTION_QUERIES,
  '?3': ofSelectedAxis('c'),
  '?4': (board) => asBits(mainLevels(board)),
  '?a4': (board) => asBits([...mainLevels(board), ...encoderLines(board)]),
  '?5': ofSelectedAxis('V'),
  '?6': ofSelectedAxis('j'),
  '?9': ({ link }) => {
    link.writeEeprom((contents) => {
      for (const key of Object.keys(contents)) delete contents[key];
    });
    return '';
  },
  '?10': (board) => board.secondCount,
  '?A': ({ axis }) => axis.position,
  '?aa': mainReadings,
  '?at': ({ pins }) => READBACK_ORDER.map((pin) => pins.threshold(pin)).join(','),
} satisfies Queries<StepperFirmware, StepperTable>;
