// What the rig says that a motor can do, held against the motion that its board commands.
import { type Ceilings, type Excess, firstExcess, type Trajectory } from '@vbus/core-motion';
import type { AxisSetup } from '../board/model.js';
import type { Playhead } from './playhead.js';

/** Few steppers or small servos get past this. */
export const PLAUSIBLE_RPM = 3000;
const FAR = Number.POSITIVE_INFINITY;
const FULL_CURRENT = 100;

/** `implausible` is a speed past PLAUSIBLE_RPM, of a motor whose top speed the rig does not give. */
export type Overreach = 'current' | 'speed' | 'acceleration' | 'implausible';

export class MotorCeilings {
  /** In percent. */
  current = FULL_CURRENT;
  private warns: boolean;
  /** How far into the counter's trajectory `excess` has been looked for. */
  private searchedSeconds = 0;
  private excess: Excess | undefined;

  constructor(
    private readonly setup: AxisSetup,
    private readonly knowsTurn: boolean,
  ) {
    this.warns = knowsTurn;
  }

  /** Whether the rig gives a top speed or a steepest ramp. */
  get areGiven(): boolean {
    const { motor } = this.setup;
    return motor?.maxRpm !== undefined || motor?.maxRpmPerSecond !== undefined;
  }

  get lacksCurrent(): boolean {
    return this.current <= 0 || this.current < (this.setup.motor?.minCurrent ?? 0);
  }

  get rpmPerSecond(): number {
    return ((this.setup.motor?.maxRpmPerSecond ?? FAR) * this.current) / FULL_CURRENT;
  }

  /** In the carriage's steps. */
  get inSteps(): Ceilings {
    const { motor, stepsPerTurn } = this.setup;
    return {
      speed: ((motor?.maxRpm ?? FAR) * stepsPerTurn) / 60,
      acceleration: (this.rpmPerSecond * stepsPerTurn) / 60,
    };
  }

  /** When in the counter's trajectory the next overreach comes. */
  get nextSeconds(): number {
    return this.excess?.seconds ?? FAR;
  }

  /** The trajectory, the gearing or the current has changed. */
  forget(): void {
    this.searchedSeconds = 0;
    this.excess = undefined;
  }

  cameToRest(): void {
    this.warns = this.knowsTurn;
    this.forget();
  }

  powerLost(): void {
    this.current = FULL_CURRENT;
  }

  /** What the counter overreaches at this instant, if anything, when each count is `ratio` steps. */
  check(counter: Playhead, trajectory: Trajectory, ratio: number): Overreach | undefined {
    if (this.lacksCurrent) return 'current';
    if (!this.warns && !this.areGiven) return undefined;
    const maxRpm = this.setup.motor?.maxRpm;
    if (counter.seconds >= this.searchedSeconds) {
      const countsPerRpm = this.setup.stepsPerTurn / 60 / Math.abs(ratio);
      const speed = (maxRpm ?? (this.warns ? PLAUSIBLE_RPM : FAR)) * countsPerRpm;
      const ceilings = { speed, acceleration: this.rpmPerSecond * countsPerRpm };
      this.excess = firstExcess(trajectory, ceilings, counter.seconds, counter.legEndSeconds);
      this.searchedSeconds = counter.legEndSeconds;
    }
    const { excess } = this;
    if (!excess || excess.seconds > counter.seconds) return undefined;
    this.forget();
    if (excess.of === 'acceleration' || maxRpm !== undefined) return excess.of;
    this.warns = false;
    return 'implausible';
  }
}
