import type { Band } from '../board/motor.js';

/** Rounding errors in solved crossings stay below this. */
export const STEP_TOLERANCE = 1e-5;

/** Follows one quantity across the edges of a band. */
export class BandWatch {
  /** Below, inside or above the band. */
  protected zone: -1 | 0 | 1;
  private reportedInside: boolean;

  constructor(
    protected readonly band: Band,
    value: number,
    private readonly onChange: (inside: boolean) => void,
  ) {
    this.zone = value < band.min - 0.5 ? -1 : value > band.max + 0.5 ? 1 : 0;
    this.reportedInside = this.inside;
  }

  get inside(): boolean {
    return this.zone === 0;
  }

  get hasNews(): boolean {
    return this.inside !== this.reportedInside;
  }

  update(value: number): void {
    this.zone = this.zoneAt(value);
  }

  changesAt(value: number): boolean {
    return this.zoneAt(value) !== this.zone;
  }

  /** How far the quantity can go, up or down, before it changes zone. */
  distanceToEdge(value: number, rising: boolean): number {
    const { min, max } = this.band;
    if (rising) return this.zone > 0 ? Number.POSITIVE_INFINITY : (this.inside ? max + 1 : min) - value;
    return this.zone < 0 ? Number.POSITIVE_INFINITY : value - (this.inside ? min - 1 : max);
  }

  tell(): void {
    this.reportedInside = this.inside;
    this.onChange(this.inside);
  }

  private zoneAt(value: number): -1 | 0 | 1 {
    const { min, max } = this.band;
    if (value >= max + 1 - STEP_TOLERANCE) return 1;
    if (value <= min - 1 + STEP_TOLERANCE) return -1;
    return (this.zone > 0 ? value <= max + STEP_TOLERANCE : value >= min - STEP_TOLERANCE) ? 0 : this.zone;
  }
}
