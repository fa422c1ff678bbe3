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
  /** Whether the rig gives a top speed or a steepest ramp. */
  readonly areGiven: boolean;
  /** In percent. */
  current = FULL_CURRENT;
  lacksCurrent = false;
  private readonly maxRpm: number;
  private readonly maxRpmPerSecond: number;
  private readonly minCurrent: number;
  private readonly stepsPerRpm: number;
  private warns: boolean;
  /** How far into the counter's trajectory `excess` has been looked for. */
  private searchedSeconds = 0;
  private excess: Excess | undefined;

  constructor(
    { motor = {}, stepsPerTurn }: AxisSetup,
    private readonly knowsTurn: boolean,
  ) {
    this.maxRpm = motor.maxRpm ?? FAR;
    this.maxRpmPerSecond = motor.maxRpmPerSecond ?? FAR;
    this.minCurrent = motor.minCurrent ?? 0;
    this.stepsPerRpm = stepsPerTurn / 60;
    this.areGiven = this.maxRpm < FAR || this.maxRpmPerSecond < FAR;
    this.warns = knowsTurn;
  }

  get rpmPerSecond(): number {
    return (this.maxRpmPerSecond * this.current) / FULL_CURRENT;
  }

  /** In the carriage's steps. */
  get inSteps(): Ceilings {
    return { speed: this.maxRpm * this.stepsPerRpm, acceleration: this.rpmPerSecond * this.stepsPerRpm };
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
    this.setCurrent(FULL_CURRENT);
  }

  setCurrent(percent: number): void {
    this.current = percent;
    this.lacksCurrent = percent <= 0 || percent < this.minCurrent;
    this.forget();
  }

  /** What the counter overreaches at this instant, if anything, when each count is `ratio` steps. */
  check(counter: Playhead, trajectory: Trajectory, ratio: number): Overreach | undefined {
    if (this.lacksCurrent) return 'current';
    if (!this.warns && !this.areGiven) return undefined;
    const { maxRpm } = this;
    if (counter.seconds >= this.searchedSeconds) {
      const countsPerRpm = this.stepsPerRpm / Math.abs(ratio);
      const speed = (maxRpm === FAR && this.warns ? PLAUSIBLE_RPM : maxRpm) * countsPerRpm;
      const ceilings = { speed, acceleration: this.rpmPerSecond * countsPerRpm };
      this.excess = firstExcess(trajectory, ceilings, counter.seconds, counter.legEndSeconds);
      this.searchedSeconds = counter.legEndSeconds;
    }
    const { excess } = this;
    if (!excess || excess.seconds > counter.seconds) return undefined;
    this.forget();
    if (excess.of === 'acceleration' || maxRpm < FAR) return excess.of;
    this.warns = false;
    return 'implausible';
  }
}
