import type { BoardSetup, OutputSpec } from '../../board/model.js';
import type { HomingRules } from '../dt/homing.js';
import { Servo } from './servo.js';
import { StepperAxis } from './stepper-axis.js';

/** The manual gives the DC servo no timeout of its own, so it has the EZQUAD's default. */
const SERVO_TIMEOUT_MS = 10_000;
/** Values of `N` that concern axis 2, on whichever axis they are set. */
const DC_SERVO_MODE = 8;
const SECOND_AXIS_OFF = 32;

export interface DaughterCard {
  /** What it drives as axis 2, if anything. */
  readonly motor?: 'stepper' | 'dc';
  /** What it makes of `l`, `O` and `I`. */
  readonly signals?: 'drive' | 'logic';
  readonly outputs: readonly OutputSpec[];
}

const bidirectional = (quantity: string): DaughterCard => ({
  signals: 'drive',
  outputs: [{ name: 'drive', summary: `The card's ${quantity}: positive after O, negative after I`, unit: '%' }],
});

const NO_CARD: DaughterCard = { outputs: [] };

export const DAUGHTER_CARDS: Readonly<Record<string, DaughterCard>> = {
  none: NO_CARD,
  stepper: { motor: 'stepper', outputs: [] },
  'bidirectional-current': bidirectional('current'),
  'bidirectional-voltage': bidirectional('voltage'),
  'dc-servo': { motor: 'dc', outputs: [] },
  logic: {
    motor: 'stepper',
    signals: 'logic',
    outputs: [
      { name: 'step', summary: 'On while axis 2 sends step pulses' },
      { name: 'direction', summary: 'On when axis 2 last set off forwards, or after O' },
      { name: 'pwm', summary: 'The duty cycle that l sets, or else m or h of axis 2', unit: '%' },
      { name: 'resolution', summary: 'On when axis 2 is set to j16' },
    ],
  },
};

export function cardOf(options: BoardSetup['options']): DaughterCard {
  return DAUGHTER_CARDS[`${options.daughterCard}`] ?? NO_CARD;
}

/** The axis on a daughter card. */
export class SecondAxis extends StepperAxis {
  /** Set for a DC motor, which only turns once `N8` has made it a servo. */
  isDcMotor = false;

  override admitsMotion(): boolean {
    const modes = this.board.axes.map(({ settings }) => settings.get('N'));
    if (modes.includes(SECOND_AXIS_OFF)) return this.refuse('N32 has turned it off; send N1');
    if (this.isDcMotor && !(this.feedback instanceof Servo)) {
      if (!modes.includes(DC_SERVO_MODE)) return this.refuse('it is a DC motor; send N8 to make it a servo');
      const servo = new Servo(this, () => ({ timeoutMs: SERVO_TIMEOUT_MS, maxRecoveries: this.settings.get('u') }));
      this.feedback = servo;
      servo.engage();
    }
    return super.admitsMotion();
  }

  /** A DC servo is in counts already, and has its own loop. */
  override setUnits(stepsPerUnit: number): void {
    if (!this.isDcMotor) super.setUnits(stepsPerUnit);
  }

  protected override get hasCorrection(): boolean {
    return !this.isDcMotor;
  }

  protected override homingRules(operand: number): Omit<HomingRules, 'missed'> {
    const rules = super.homingRules(operand);
    return { ...rules, zero: rules.zero === 'coast' ? 'coast' : 'edge', indexInput: () => this.board.isHigh('opto2') };
  }

  private refuse(reason: string): false {
    this.board.context.note(`axis 2 does not move: ${reason}`, 'move-blocked');
    return false;
  }
}
