import type { Command, Dialect } from '@vbus/proto-allmotion';
import type { Boundary } from '../dt/boundary.js';
import { MODE } from '../dt/modes.js';
import type { Outcome } from '../dt/outcome.js';
import type { BoardSetting, EzhrTable } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import { type Action, axisSetting, keepForAxis, onAxes, Vocabulary } from '../dt/vocabulary.js';
import { type DaughterCard, SecondAxis } from './daughter-card.js';
import { updateScan } from './scan.js';
import { SecondEncoder } from './second-encoder.js';
import { StepperFirmware } from './stepper.js';
import { StepperAxis } from './stepper-axis.js';
import { STEPPER_ACTIONS, STEPPER_QUERIES } from './stepper-commands.js';

const SECOND_AXIS_RESOLUTIONS = [1, 2, 4, 16];
const LEVELS_PER_PERCENT = 5;

/** The EZHR17EN and EZHR23ENHC: one axis, and whatever the daughter card adds. */
export class EzhrFirmware extends StepperFirmware {
  declare readonly settings: Settings<BoardSetting<EzhrTable>>;
  readonly axes: readonly StepperAxis[];
  /** Which way the daughter card drives. It drives neither way until it is told. */
  cardDirection = 0;
  private secondEncoder: SecondEncoder | undefined;

  constructor(
    context: Boundary,
    dialect: Dialect,
    readonly card: DaughterCard,
  ) {
    super(context, dialect);
    this.axes = context.motors.map((motor, index) => {
      if (index === 0) return new StepperAxis(this, 1, motor);
      const axis = new SecondAxis(this, 2, motor);
      axis.isDcMotor = card.motor === 'dc';
      axis.set('j', 2);
      return axis;
    });
    this.updateCard();
  }

  override get switchesAreLimits(): boolean {
    return super.switchesAreLimits || this.card.motor !== undefined;
  }

  /** Axis 1 stands in while `aM2` has selected an axis with no motor, which `perform` and `answer` see to. */
  override get axis(): this['axes'][number] {
    return this.axes[this.settings.get('aM') - 1] ?? this.axisAt(1);
  }

  /** Sets what `?10` reads from the second connector. */
  setSecondCount(count: number): void {
    this.secondCounter.count = count;
    this.reviewInputs();
  }

  perform(command: Command): Outcome | undefined {
    const encoder = command.row.axes && !command.list ? this.selectedEncoder : undefined;
    if (encoder) return encoder.perform(command);
    const outcome = VOCABULARY.perform(this, command);
    this.updateCard();
    return outcome;
  }

  answer(query: Command): string | number {
    return this.selectedEncoder?.answer(query) ?? VOCABULARY.answer(this, query);
  }

  override axisChanged(): void {
    const second = this.axes[1];
    if (second?.activity)
      this.cardDirection = second.runDirection ?? (Math.sign(second.goal - second.position) || this.cardDirection);
    this.updateCard();
  }

  protected ownSensorPin(axisNumber: number, end: 'lower' | 'upper'): string {
    if (axisNumber === 1) return end === 'lower' ? 'opto1' : 'opto2';
    return end === 'lower' ? 'switch1' : 'switch2';
  }

  private get selectedEncoder(): SecondEncoder | undefined {
    if (this.settings.get('aM') <= this.axes.length) return undefined;
    this.secondEncoder ??= new SecondEncoder(this);
    return this.secondEncoder;
  }

  private updateCard(): void {
    const { card, context } = this;
    if (!card.signals) return;
    const level = this.settings.get('l') / LEVELS_PER_PERCENT;
    if (card.signals === 'drive') {
      context.setOutput('drive', level * this.cardDirection + 0);
      return;
    }
    const { activity, settings } = this.axisAt(2);
    context.setOutput('step', activity ? 1 : 0);
    context.setOutput('direction', this.cardDirection > 0 ? 1 : 0);
    context.setOutput('pwm', level || (settings.find(activity ? 'm' : 'h') ?? 0));
    context.setOutput('resolution', settings.find('j') === 16 ? 1 : 0);
  }
}

function cardAction(act: (board: EzhrFirmware, value: number) => void): Action<EzhrFirmware> {
  return (board, command) => {
    act(board, command.value);
    if (!board.card.signals)
      board.noteNoEffect(command, 'it needs a bidirectional or logic daughterCard in the rig file');
    return undefined;
  };
}

const VOCABULARY = new Vocabulary<EzhrFirmware, EzhrTable>(
  {
    ...STEPPER_ACTIONS,
    z: onAxes((axis, value, board) => {
      axis.zero(value);
      if (axis.number === 2) board.setSecondCount(value);
    }),
    h: keepForAxis,
    aj: keepForAxis,
    aA: axisSetting(updateScan),
    aW: axisSetting(updateScan),
    j: ({ axis }, { value }) => {
      if (axis.number === 2 && !SECOND_AXIS_RESOLUTIONS.includes(value)) {
        return { kind: 'bad-operand', reason: `j takes ${SECOND_AXIS_RESOLUTIONS.join(', ')} on axis 2, not ${value}` };
      }
      axis.set('j', value);
      return undefined;
    },
    l: cardAction((board, value) => board.settings.set('l', value)),
    O: cardAction((board) => {
      board.cardDirection = 1;
    }),
    I: cardAction((board) => {
      board.cardDirection = -1;
    }),
  },
  {
    ...STEPPER_QUERIES,
    '?7': ({ settings }) => settings.find('o') ?? 0,
    // With a second motor, its encoder takes the second connector.
    '?10': (board) =>
      board.axisAt(1).modes & (MODE.stepAndDirection | MODE.followCount)
        ? board.secondCount
        : (board.axes[1]?.encoder ?? board.secondCount),
  },
);
