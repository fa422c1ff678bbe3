// An input whose level follows a carriage: a wire with `points`, or a potentiometer on a shaft.
import type { Band } from '../board/motor.js';
import type { Carriage, CarriageWatch } from '../mechanism/carriage.js';
import { exitFrom, levelAt, type Points } from './curve.js';

const FAR = Number.POSITIVE_INFINITY;
/** A crossing is told this far past the solved position, so that the level reads as across whatever the rounding. */
const PAST_STEPS = 1e-3;

/** It changes all the time, so it tells only of leaving a band of levels, which it turns into two positions. */
export class Glide implements CarriageWatch {
  hasNews = false;
  /** Whether the band is one that firmware has asked for, and not the usual one. */
  private isAsked = false;
  private min = -FAR;
  private max = FAR;
  /** The positions between which the level stays in the band. */
  private low = -FAR;
  private high = FAR;
  private toldLevel = 0;

  /**
   * `points` are in the carriage's steps. While firmware has asked for no band, it tells of crossing `threshold`, and
   * of a new level at rest. With no threshold it then tells nothing.
   */
  constructor(
    private readonly carriage: Carriage,
    readonly points: Points,
    private readonly threshold: (() => number) | undefined,
    private readonly onChange: () => void,
  ) {
    this.toldLevel = this.level;
    carriage.addWatch(this);
    this.review();
  }

  get level(): number {
    return levelAt(this.points, this.carriage.positionNow);
  }

  watch({ min, max }: Band): void {
    if (this.isAsked && min === this.min && max === this.max) return;
    this.isAsked = true;
    this.setBand(min, max);
  }

  /** Drops the band that firmware has asked for. */
  forget(): void {
    this.isAsked = false;
    this.review();
  }

  /** Takes up the board's threshold as it now is, unless firmware has asked for a band. */
  review(): void {
    if (this.isAsked) return;
    const threshold = this.threshold?.();
    if (threshold === undefined) this.setBand(-FAR, FAR);
    // The threshold itself reads as low.
    else if (this.level > threshold) this.setBand(threshold + Math.abs(threshold) * Number.EPSILON, FAR);
    else this.setBand(-FAR, threshold);
  }

  update(position: number, atRest: boolean): void {
    const settles = atRest && !this.isAsked && this.threshold !== undefined;
    this.hasNews = this.changesAt(position) || (settles && levelAt(this.points, position) !== this.toldLevel);
  }

  changesAt(position: number): boolean {
    const beyond = Math.max(this.low - position, position - this.high);
    return Math.abs(beyond) > PAST_STEPS / 2 ? beyond > 0 : !this.isInBand(position);
  }

  distanceToEdge(position: number, rising: boolean): number {
    return Math.max(0, PAST_STEPS + (rising ? this.high - position : position - this.low));
  }

  tell(): void {
    this.toldLevel = this.level;
    this.forget();
    this.onChange();
  }

  private isInBand(position: number): boolean {
    const level = levelAt(this.points, position);
    return level >= this.min && level <= this.max;
  }

  private setBand(min: number, max: number): void {
    const { points, carriage, low, high } = this;
    const position = carriage.positionNow;
    this.min = min;
    this.max = max;
    const isInside = this.isInBand(position);
    this.low = isInside ? exitFrom(points, min, max, position, -1) : FAR;
    this.high = isInside ? exitFrom(points, min, max, position, 1) : -FAR;
    if (this.low !== low || this.high !== high || this.hasNews) carriage.watchesChanged();
  }
}
