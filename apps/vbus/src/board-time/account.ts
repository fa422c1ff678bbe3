/** Less real time than this at the real rate is not worth a word: every program computes as it starts. */
const NOTABLE_MS = 500;
const NOTABLE_SHARE = 0.25;
const REASONS_SHOWN = 3;
/** A reason holds the name of a process, and a script can start any number of those. */
const MAX_REASONS = 256;

function seconds(durationMs: number): string {
  const digits = durationMs < 10_000 ? 2 : 1;
  return `${(durationMs / 1000).toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits })} s`;
}

/** Where a run's real time went. */
export class Account {
  private readonly reasons = new Map<string, number>();
  private realRateMs = 0;

  /** Time could not jump for this long. */
  add(reason: string, durationMs: number): void {
    this.realRateMs += durationMs;
    if (this.reasons.size < MAX_REASONS || this.reasons.has(reason))
      this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + durationMs);
  }

  /** What vbus says at the end. */
  lines(boardMs: number, realMs: number): string[] {
    const ratio = boardMs / realMs;
    const times = ratio.toLocaleString('en-US', { maximumFractionDigits: ratio < 10 ? 1 : 0 });
    const total = `${seconds(boardMs)} of board time passed in ${seconds(realMs)} of real time, ${times} times as fast`;
    if (this.realRateMs < Math.max(NOTABLE_MS, realMs * NOTABLE_SHARE)) return [total];
    const reasons = [...this.reasons]
      .sort(([, aMs], [, bMs]) => bMs - aMs)
      .filter(([, durationMs], index) => index === 0 || durationMs > this.realRateMs / 10)
      .slice(0, REASONS_SHOWN);
    return [total, ...reasons.map(([why, durationMs]) => `${seconds(durationMs)} went at the real rate, while ${why}`)];
  }
}
