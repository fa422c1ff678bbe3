export interface ClockPace {
  /** `manual` stands still until it is advanced. `auto` is shared with a program, and jumps while that waits. */
  readonly mode: 'real' | 'manual' | 'auto';
  /** Board time per unit of real time. Under `auto` it is a ceiling. */
  readonly speed: number;
}

/** What moves board time. */
export interface Timekeeper {
  readonly pace: ClockPace;
  setPace(pace: ClockPace): void;
  /** Runs extra board time as fast as it goes, unless `signal` ends it first. */
  advance(durationMs: number, signal: AbortSignal): Promise<void>;
}
