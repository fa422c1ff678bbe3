import type { Timer, WallClock } from '@vbus/vdevice';

/** Node fires a longer timer at once. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export const wallClock: WallClock = {
  nowMs: () => performance.now(),
  after(delayMs: number, run: () => void): Timer {
    if (delayMs <= 0) {
      const immediate = setImmediate(run);
      return { cancel: () => clearImmediate(immediate) };
    }
    const timeout = setTimeout(run, Math.min(Math.ceil(delayMs), MAX_TIMEOUT_MS));
    return { cancel: () => clearTimeout(timeout) };
  },
};
