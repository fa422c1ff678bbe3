import type { Cause, Direction, Driver, Homing, Sample, Start, Targets } from '../motion/driver.js';
import { hasBit } from '../wire/readings.js';
import { AllMotionDriver, FOUR_AXES, LIMITS_ON } from './allmotion-driver.js';
import type { Channel } from './channel.js';
import { REPLY_DELAY } from './restart-marker.js';

const SETTLE_MS = 500;

/** The EZQUAD SERVO. Its commanded position runs on while an axis is held, so positions are read from the encoder. */
export class ServoDriver extends AllMotionDriver {
  readonly stopsAllAxes = false;
  override readonly tolerance: Driver['tolerance'];
  protected readonly homingSteps = 1_000_000;

  constructor(channel: Channel, toleranceCounts: number) {
    super(channel, FOUR_AXES, REPLY_DELAY);
    this.tolerance = { steps: toleranceCounts, settleMs: SETTLE_MS };
  }

  override async sample(axis: number): Promise<Sample> {
    const sample = await super.sample(axis);
    if (sample.moving !== undefined) return sample;
    return { ...sample, commanded: (await this.channel.readOnce('?aA', FOUR_AXES)).values[axis - 1] };
  }

  interpolate(targets: Targets): Start | undefined {
    return this.straightLine(targets, [1, 3]);
  }

  /** The manual has the limits turned off for homing, as they would stop the axis at the wrong place. */
  override async homing(axis: number, maxTravel: number | undefined): Promise<Homing> {
    const homing = await super.homing(axis, maxTravel);
    const modes = await this.get('n', axis);
    if (!(modes & LIMITS_ON)) return homing;
    return {
      finish: homing.finish,
      start: async (signal): ReturnType<Start> => {
        await this.set('n', modes & ~LIMITS_ON, axis);
        return homing.start(signal);
      },
      restore: () => this.set('n', modes, axis),
    };
  }

  override async explain(axis: number, direction: Direction): Promise<Cause | undefined> {
    const cause = await super.explain(axis, direction);
    if (cause) return cause;
    const lag = Math.abs((await this.channel.number('?aA', axis - 1, FOUR_AXES)) - (await this.position(axis)));
    if (lag <= this.tolerance.steps) return undefined;
    return {
      reason: 'stall',
      text: (scale) => `it has stalled: its encoder is ${scale.distance(lag, 'counts')} from the commanded position`,
    };
  }

  protected async isSensorHigh(axis: number, direction: Direction): Promise<boolean> {
    return hasBit(await this.channel.number(`?4${axis}`), direction > 0 ? 3 : 2);
  }

  protected override positionQuery(axis: number): [query: string, index: number, count: number] {
    return ['?a8', axis - 1, FOUR_AXES];
  }
}
