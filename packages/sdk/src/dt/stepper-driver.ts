import type { Direction, Start, Targets } from '../motion/driver.js';
import { hasBit } from '../wire/readings.js';
import { AllMotionDriver } from './allmotion-driver.js';

const LIMITS_ON_SWITCHES = 16_384;
const UNITY_RATIO = 1000;
/** The values of `N` with which an axis slows down past its index. */
const COASTING_MODES = [5, 6];

/** The EZHR17EN and EZHR23ENHC. */
export class StepperDriver extends AllMotionDriver {
  readonly stopsAllAxes = true;
  /** About 200 turns at 256 microsteps. */
  protected readonly homingSteps: number = 10_000_000;

  protected async isSensorHigh(axis: number, direction: Direction): Promise<boolean> {
    const onSwitches = axis === 2 || (await this.limitsAreOnSwitches());
    return hasBit(await this.channel.number('?4'), (onSwitches ? 0 : 2) + (direction > 0 ? 1 : 0));
  }

  protected async limitsAreOnSwitches(): Promise<boolean> {
    return ((await this.get('an', undefined)) & LIMITS_ON_SWITCHES) !== 0;
  }

  /** An encoder ratio changes the units of positions and speeds, and not those of `L`. */
  override async accelerationPerUnit(axis: number): Promise<number> {
    return (this.peer.dialect.accelerationFactor * UNITY_RATIO) / ((await this.get('aE', axis)) || UNITY_RATIO);
  }

  override async coastsPastHome(axis: number): Promise<boolean> {
    return COASTING_MODES.includes(await this.get('N', axis));
  }
}

export class Ez4AxisDriver extends StepperDriver {
  protected override readonly homingSteps = 1_000_000;

  interpolate(targets: Targets): Start | undefined {
    return this.straightLine(targets, [1]);
  }

  protected override async isSensorHigh(axis: number, direction: Direction): Promise<boolean> {
    if (axis === 1 && (await this.limitsAreOnSwitches())) return super.isSensorHigh(axis, direction);
    const index = direction > 0 ? 0 : 1;
    const threshold = await this.channel.number('?aat', (axis - 1) * 2 + index, 8);
    return (await this.channel.number(`?aa${axis}`, index, 2)) > threshold;
  }
}
