import { planArc, planMove } from '@vbus/core-motion';
import type { Command, Dialect } from '@vbus/proto-allmotion';
import type { Boundary } from '../dt/boundary.js';
import { FOUR_AXIS_QUERIES } from '../dt/core-commands.js';
import { moveTogether } from '../dt/moves.js';
import type { Outcome } from '../dt/outcome.js';
import { asBits } from '../dt/pins.js';
import type { BoardSetting, EzQuadTable } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import { axisSetting, forEachAxis, keepForBoard, ofFourAxes, onAxes, onBoard, Vocabulary } from '../dt/vocabulary.js';
import type { AllMotionAxis } from './axis.js';
import { ALLMOTION_ACTIONS, ALLMOTION_QUERIES, splitThreshold } from './commands.js';
import { EzQuadAxis } from './ezquad-axis.js';
import { AllMotionFirmware } from './firmware.js';
import { untilAllIdle } from './move-commands.js';

const CONVERTER = { fullScale: 65_535, threshold: 24_200 };
const RADIANS_PER_UNIT = (2 * Math.PI) / 1024;
const ALL_DRIVERS = 0b1111;

export class EzQuadFirmware extends AllMotionFirmware {
  declare readonly settings: Settings<BoardSetting<EzQuadTable>>;
  readonly axes: readonly EzQuadAxis[] = this.context.motors.map(
    (motor, index) => new EzQuadAxis(this, index + 1, motor),
  );
  override readonly takesFirstOfSeveral = true;

  constructor(context: Boundary, dialect: Dialect) {
    super(context, dialect, CONVERTER);
  }

  perform(command: Command): Outcome | undefined {
    return VOCABULARY.perform(this, command);
  }

  answer(query: Command): string | number {
    return VOCABULARY.answer(this, query);
  }

  /** The axis that a digit names. 0 is the selected one. */
  channel(digit: number): EzQuadAxis {
    return digit === 0 ? this.axis : this.axisAt(digit);
  }

  level(block: number, input: number): boolean {
    return this.channel(block).level(input);
  }

  pinOf(block: number, input: number): string {
    return this.channel(block).pin(input);
  }

  override interpolates(first: AllMotionAxis): boolean {
    const pair = this.axes.slice(first.number - 1, first.number + 1);
    return first.number % 2 === 1 && pair.some(({ settings }) => settings.get('an') !== 0);
  }
}

function homeInTurn(board: EzQuadFirmware, command: Command): Outcome {
  const queue: [EzQuadAxis, number][] = [];
  forEachAxis(board, command, (axis, allowance) => queue.push([axis, allowance]));
  let current: EzQuadAxis | undefined;
  const test = (): boolean => {
    while (!current?.busy) {
      const next = queue.shift();
      if (!next) return true;
      current = next[0];
      current.home(next[1]);
    }
    return false;
  };
  return { kind: 'until', test };
}

function drawArc(board: EzQuadFirmware, { value }: Command): Outcome | undefined {
  const { settings } = board;
  const axes = [board.axisAt(1), board.axisAt(2)] as const;
  const [x, y] = axes;
  const radius = settings.get('aaA') / 2;
  if (radius === 0) board.context.note('drew no arc: its diameter is 0; set it with aaA first', 'move-blocked');
  if (radius === 0 || !axes.every((axis) => axis.admitsMotion())) return undefined;
  const acceleration = Math.min(x.limits.acceleration, y.limits.acceleration);
  const length = radius * value * RADIANS_PER_UNIT;
  const along = planMove({ position: 0, velocity: 0 }, length, { speed: settings.get('aaW'), acceleration });
  const startRadians = settings.get('aaI') * RADIANS_PER_UNIT;
  moveTogether(axes, planArc({ from: [x.motor.position, y.motor.position], radius, startRadians }, along));
  return untilAllIdle(axes);
}

function setThreshold(board: EzQuadFirmware, operand: number): void {
  const [code, threshold] = splitThreshold(operand);
  const axis = board.channel(Math.floor(code / 10));
  const input = code % 10;
  // The manual calls the same two digits an ADC input in one place and a limit in another, so they set both.
  for (const each of code > 10 ? [input, input + 2] : [input]) board.pins.setThreshold(axis.pin(each), threshold);
  board.reviewInputs();
}

function inputBits(axis: EzQuadAxis): number {
  return asBits([1, 2, 3, 4].map((input) => axis.level(input)));
}

const VOCABULARY = new Vocabulary<EzQuadFirmware, EzQuadTable>(
  {
    ...ALLMOTION_ACTIONS,
    Z: homeInTurn,
    r: axisSetting(({ servo }, value) => (value === 1 ? servo.engage() : servo.release())),
    h: axisSetting(({ servo }, percent) => {
      if (percent > 0) servo.push(percent);
      else if (servo.state === 'pushing') servo.engage();
    }),
    an: (board, command) => {
      if (command.list) forEachAxis(board, command, (axis, value) => axis.set('an', value));
      else for (const axis of board.axes) axis.set('an', command.value);
      return undefined;
    },
    aaA: keepForBoard,
    aaI: keepForBoard,
    aaW: keepForBoard,
    aaC: drawArc,
    at: onBoard(setThreshold),
    J: onAxes((axis, bits) => axis.setDrivers(ALL_DRIVERS, bits)),
    aJ: onAxes((axis, mask) => axis.setDrivers(mask, 0)),
    aaJ: onAxes((axis, mask) => axis.setDrivers(mask, mask)),
    aK: (board, { list = [] }) => {
      const [axis = 1, driver = 1, onTime = 0, offTime = 0] = list;
      board.axisAt(axis).setDuty(driver, onTime === 0 ? 0 : onTime / (onTime + offTime));
      return undefined;
    },
  },
  {
    ...ALLMOTION_QUERIES,
    ...FOUR_AXIS_QUERIES,
    Q: ofFourAxes(({ servo, homeFailed }) => `${servo.state === 'overloaded' ? 9 : 0}${homeFailed ? 1 : 0}`),
    '?A': ofFourAxes((axis) => axis.position),
    '?a8': ofFourAxes((axis) => axis.encoder),
    '?aL': ofFourAxes((axis) => axis.settings.get('L')),
    '?4': ({ axis }) => inputBits(axis),
    '?41': (board) => inputBits(board.axisAt(1)),
    '?42': (board) => inputBits(board.axisAt(2)),
    '?43': (board) => inputBits(board.axisAt(3)),
    '?44': (board) => inputBits(board.axisAt(4)),
    '?10': ({ axis }) => axis.followedCount ?? 0,
    '?G': ({ runner }) => runner.lapsLeft,
    '?aa': (board, { value }) => `0,0,${[2, 1].map((input) => board.pins.reading(board.channel(value).pin(input)))}`,
    '?at': ({ axis, pins }) => [4, 3, 2, 1].map((input) => pins.threshold(axis.pin(input))).join(','),
    '?aat': ({ axes, pins }) =>
      axes.flatMap((axis) => [2, 1].map((input) => pins.threshold(axis.pin(input)))).join(','),
  },
);
