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
  /** The band that firmware has asked for. */
  private band: Band | undefined;
  /** That or the usual one. */
  private inForce: Band = { min: -FAR, max: FAR };
  private low = -FAR;
  private high = FAR;
  private toldLevel: number;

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
    this.watch(undefined);
  }

  get level(): number {
    return levelAt(this.points, this.carriage.positionNow);
  }

  watch(band: Band | undefined): void {
    if (band && band.min === this.band?.min && band.max === this.band.max) return;
    this.band = band && { min: band.min, max: band.max };
    this.inForce = this.band ?? this.usualBand();
    const [low, high] = this.bounds(this.inForce);
    if (low === this.low && high === this.high && !this.hasNews) return;
    this.carriage.retune(() => {
      this.low = low;
      this.high = high;
    });
  }

  /** The board's threshold may have changed. */
  review(): void {
    if (!this.band) this.watch(undefined);
  }

  update(position: number, atRest: boolean): void {
    const settles = atRest && !this.band && this.threshold !== undefined;
    this.hasNews = this.changesAt(position) || (settles && levelAt(this.points, position) !== this.toldLevel);
  }

  changesAt(position: number): boolean {
    const beyond = Math.max(this.low - position, position - this.high);
    if (Math.abs(beyond) > PAST_STEPS / 2) return beyond > 0;
    const level = levelAt(this.points, position);
    return level < this.inForce.min || level > this.inForce.max;
  }

  distanceToEdge(position: number, rising: boolean): number {
    return Math.max(0, PAST_STEPS + (rising ? this.high - position : position - this.low));
  }

  tell(): void {
    this.toldLevel = this.level;
    this.watch(undefined);
    this.onChange();
  }

  private usualBand(): Band {
    const threshold = this.threshold?.();
    if (threshold === undefined) return { min: -FAR, max: FAR };
    // The threshold itself reads as low.
    const justAbove = threshold + Math.abs(threshold) * Number.EPSILON;
    return this.level > threshold ? { min: justAbove, max: FAR } : { min: -FAR, max: threshold };
  }

  /** The positions between which the level stays in a band. There are none if it is outside already. */
  private bounds(band: Band): [low: number, high: number] {
    const { points, level } = this;
    const position = this.carriage.positionNow;
    if (level < band.min || level > band.max) return [FAR, -FAR];
    return [exitFrom(points, band, position, -1), exitFrom(points, band, position, 1)];
  }
}
