export interface AxisSample {
  /** The board's counter. */
  readonly position: number;
  /** The carriage, in motor steps. */
  readonly physical: number;
  /** Of the counter, per second. */
  readonly velocity: number;
}

/** An axis as a formula of board time. It holds until the axis's next stretch begins. */
export interface Stretch {
  readonly startMs: number;
  readonly moving: boolean;
  sampleAt(timeMs: number): AxisSample;
}
