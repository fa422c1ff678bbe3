/** The highest speed that can be asked for. */
export const NO_CEILING = 1e6;
/** Real time that board time did not use can be used later, up to this much, so that short delays cost nothing. */
const MAX_SAVED_MS = 20;

/** Keeps board time to at most `speed` times real time. */
export class Ceiling {
  private limit = 0;
  private askedMs: number | undefined;

  constructor(public speed: number) {}

  /** The board time that may be reached by now. */
  limitMs(boardMs: number): number {
    if (this.speed >= NO_CEILING) return Number.POSITIVE_INFINITY;
    const realMs = performance.now();
    const earnedMs = (realMs - (this.askedMs ?? realMs)) * this.speed;
    this.askedMs = realMs;
    this.limit = Math.min(Math.max(this.limit, boardMs) + earnedMs, boardMs + MAX_SAVED_MS * this.speed);
    return this.limit;
  }
}
