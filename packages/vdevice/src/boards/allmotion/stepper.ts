import type { Dialect } from '@vbus/proto-allmotion';
import type { Boundary } from '../dt/boundary.js';
import { MODE } from '../dt/modes.js';
import type { BoardSetting, StepperTable } from '../dt/rows.js';
import type { Settings } from '../dt/settings.js';
import { PulseCounter } from './counter.js';
import { AllMotionFirmware } from './firmware.js';
import type { StepperAxis } from './stepper-axis.js';

/** Inputs 1 to 4. */
export const MAIN_PINS = ['switch1', 'switch2', 'opto1', 'opto2'];
/** The bit of `an` that moves the limits of axis 1 to the switches. */
const LIMITS_ON_SWITCHES = 16_384;
const CONVERTER = { fullScale: 16_368, threshold: 6144 };

/** What the EZHR boards and the EZ4AXIS have in common. */
export abstract class StepperFirmware extends AllMotionFirmware {
  declare readonly settings: Settings<BoardSetting<StepperTable>>;
  abstract override readonly axes: readonly StepperAxis[];
  private readonly quadrature: PulseCounter;
  private readonly steps: PulseCounter;

  constructor(context: Boundary, dialect: Dialect) {
    super(context, dialect, CONVERTER);
    this.quadrature = new PulseCounter(this, 'encoder2');
    this.steps = new PulseCounter(this, 'stepCount');
  }

  /** Whether the switches serve as limits, so that their edges are not presses. */
  get switchesAreLimits(): boolean {
    return (this.settings.get('an') & LIMITS_ON_SWITCHES) !== 0;
  }

  /** The count on the second encoder connector, read as `n32` says. */
  get secondCount(): number {
    return this.secondCounter.count;
  }

  protected get secondCounter(): PulseCounter {
    return this.axisAt(1).modes & MODE.stepAndDirection ? this.steps : this.quadrature;
  }

  /** An input's level after its threshold and `ap`. */
  isHigh(pin: string): boolean {
    const index = MAIN_PINS.indexOf(pin);
    const inverted = index >= 0 && (this.settings.get('ap') & (1 << index)) !== 0;
    return this.pins.isHigh(pin) !== inverted;
  }

  /** The input that an axis takes its home and limit from. */
  sensorPin(axisNumber: number, end: 'lower' | 'upper'): string {
    if (axisNumber > 1 || !(this.settings.get('an') & LIMITS_ON_SWITCHES)) return this.ownSensorPin(axisNumber, end);
    return end === 'lower' ? 'switch1' : 'switch2';
  }

  level(block: number, input: number): boolean {
    return this.isHigh(this.pinOf(block, input));
  }

  /** An input as `H`, `S` and `at` number it: one of the main four in block 0, or a sensor of the axis `block`. */
  pinOf(block: number, input: number): string {
    return block === 0 ? (MAIN_PINS[input - 1] ?? '') : this.ownSensorPin(block, input === 1 ? 'lower' : 'upper');
  }

  override acknowledge(ready: boolean, data?: string, error?: number): void {
    if (this.link.answering && this.isSilent) {
      this.link.answering = false;
      this.context.note('sent no reply: n256 has turned replies off; take 256 out of n', 'reply-off');
    }
    super.acknowledge(ready, data, error);
  }

  protected abstract ownSensorPin(axisNumber: number, end: 'lower' | 'upper'): string;

  private get isSilent(): boolean {
    return this.axes.some(({ modes }) => modes & MODE.silent);
  }
}
