/** The time by which the SDK polls and gives up. A test rig supplies its own. */
export interface Clock {
  nowMs(): number;
  after(delayMs: number, run: () => void): { cancel(): void };
}

/** Node fires a longer timer at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export const wallClock: Clock = {
  nowMs: () => performance.now(),
  after(delayMs, run) {
    const timer = setTimeout(run, Math.min(delayMs, MAX_TIMER_MS));
    return { cancel: () => clearTimeout(timer) };
  },
};
