import type { Command } from '@vbus/proto-allmotion';
import { FOUR_AXIS_QUERIES } from '../dt/core-commands.js';
import type { Sense } from '../dt/moves.js';
import type { Outcome } from '../dt/outcome.js';
import { asBits } from '../dt/pins.js';
import type { Ez4AxisTable } from '../dt/rows.js';
import { type Action, axisSetting, forEachAxis, keepForAxis, Vocabulary } from '../dt/vocabulary.js';
import type { AllMotionAxis } from './axis.js';
import { tuning } from './commands.js';
import { moveAction } from './move-commands.js';
import { Overlap } from './overlap.js';
import { StepperFirmware } from './stepper.js';
import { StepperAxis } from './stepper-axis.js';
import { encoderLines, mainLevels, mainReadings, STEPPER_ACTIONS, STEPPER_QUERIES } from './stepper-commands.js';

/** Bits of `an`. */
const SEMI_INDEPENDENT = 16;
const INTERPOLATED = 65_536;

export class Ez4AxisFirmware extends StepperFirmware {
  readonly axes: readonly StepperAxis[] = this.context.motors.map(
    (motor, index) => new StepperAxis(this, index + 1, motor),
  );
  /** Present once the running string has made a move in semi-independent mode. */
  overlap: Overlap | undefined;

  perform(command: Command): Outcome | undefined {
    return VOCABULARY.perform(this, command);
  }

  answer(query: Command): string | number {
    return VOCABULARY.answer(this, query);
  }

  override interpolates(first: AllMotionAxis, sense: Sense): boolean {
    return first.number === 1 && sense === 'to' && (this.settings.get('an') & INTERPOLATED) !== 0;
  }

  override mayProceed(next: Command | undefined): boolean {
    return this.overlap?.mayProceed(next?.name === 'Z' || next?.name === 'an') ?? true;
  }

  override beginString(): void {
    super.beginString();
    this.overlap = undefined;
  }

  override endString(): void {
    super.endString();
    this.overlap = undefined;
  }

  protected ownSensorPin(axisNumber: number, end: 'lower' | 'upper'): string {
    return `axis${axisNumber}.${end}`;
  }
}

function overlapping(sense: Sense): Action<Ez4AxisFirmware> {
  const coordinated = moveAction(sense);
  return (board, command) => {
    const mode = board.settings.get('an') & (SEMI_INDEPENDENT | INTERPOLATED);
    if (mode !== SEMI_INDEPENDENT || !board.runner.executing) return coordinated(board, command);
    board.overlap ??= new Overlap();
    const { overlap } = board;
    forEachAxis(board, command, (axis, operand) => overlap.start(axis, () => axis.move(sense, operand)));
    return undefined;
  };
}

const setDeceleration = axisSetting<Ez4AxisFirmware>((axis, value) => axis.set('aL', value));

/** The upper sensor, then the lower one. */
function ofSensors(board: Ez4AxisFirmware, axisNumber: number, read: (pin: string) => number): string {
  return [2, 1].map((input) => read(board.pinOf(axisNumber, input))).join(',');
}

const VOCABULARY = new Vocabulary<Ez4AxisFirmware, Ez4AxisTable>(
  {
    ...STEPPER_ACTIONS,
    A: overlapping('to'),
    P: overlapping(1),
    D: overlapping(-1),
    aL: keepForAxis,
    aaL: keepForAxis,
    L: (board, command) => setDeceleration(board, command) ?? tuning(board, command),
  },
  {
    ...STEPPER_QUERIES,
    ...FOUR_AXIS_QUERIES,
    '?a4': (board) => {
      const [channelA, channelB, index] = encoderLines(board);
      return asBits([...mainLevels(board), channelB, channelA, index]);
    },
    '?aa': (board, { value }) =>
      value === 0 ? mainReadings(board) : ofSensors(board, value, (pin) => board.pins.reading(pin)),
    '?aat': (board) =>
      board.axes.map(({ number }) => ofSensors(board, number, (pin) => board.pins.threshold(pin))).join(','),
  },
);
