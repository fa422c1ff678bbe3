import { TimeoutError } from '../errors.js';
import { type Cause, type Driver, noHomeCause, RESTARTED, type Sample } from './driver.js';
import type { RestartGuard } from './restart-guard.js';

/** Longer than a step takes at the lowest speed of any board. */
export const STILL_MS = 1500;
const MIN_POLL_MS = 10;
const MAX_POLL_MS = 500;
/** A board that says "moving" while the position stands for this long has stalled. */
const STALL_MS = 5000;
/** How long a wait without a timeout goes on while the axis gets no nearer to an end. */
export const DEFAULT_TIMEOUT_MS = 600_000;

export interface WatchOptions {
  readonly axis: number;
  readonly target?: number | undefined;
  /** Set for a motion that the SDK started and that ends by itself. */
  readonly from?: number | undefined;
  readonly maxTravel?: number | undefined;
  /** How long the position must stand for the axis to count as idle, where the board does not say. */
  readonly stillMs: number;
  /** Whether the caller has set a timeout of its own. */
  readonly timed: boolean;
  /** Ends the wait as soon as the board shows a restart. */
  readonly guard?: RestartGuard | undefined;
}

/** The axis is at rest, or else `cause` says why it is no use waiting. */
export interface Ending {
  readonly position: number;
  readonly cause?: Cause;
}

/** Short waits are polled often and long ones seldom, which costs a sixteenth of the time so far at most. */
export function pollMs(elapsedMs: number): number {
  return Math.min(MAX_POLL_MS, Math.max(MIN_POLL_MS, elapsedMs / 16));
}

/** Polls an axis until it rests. Any one reply may be damaged, so nothing is concluded from fewer than two. */
export async function watch(driver: Driver, options: WatchOptions, signal?: AbortSignal): Promise<Ending> {
  const { line, tolerance } = driver;
  const { axis, target, from, guard, maxTravel } = options;
  const distance = ({ position }: Sample): number => Math.abs(position - (target ?? position));
  const onTarget = (sample: Sample): boolean => distance(sample) <= tolerance.steps;
  const startMs = line.clock.nowMs();
  let [sampledMs, changedMs, progressMs, busyMs] = [startMs, startMs, startMs, startMs];
  let idleCount = 0;
  let last: Sample | undefined;
  for (;;) {
    const sample = await line.race(driver.sample(axis), signal);
    const nowMs = line.clock.nowMs();
    const { position, moving } = sample;
    if (guard && (await line.race(guard.showsRestart(), signal))) return { position, cause: RESTARTED };
    const gain = last ? distance(last) - distance(sample) : 0;
    if (!last || hasMoved(last, sample)) changedMs = nowMs;
    if (from !== undefined && (target === undefined ? changedMs === nowMs : gain > 0)) progressMs = nowMs;
    const looksIdle = (target !== undefined && onTarget(sample)) || nowMs - changedMs >= options.stillMs;
    idleCount = (moving === undefined ? looksIdle : !moving) ? idleCount + 1 : 0;
    if (idleCount === 0) busyMs = nowMs;

    if (
      maxTravel !== undefined &&
      last &&
      [last, sample].every((each) => Math.abs(each.position - (from ?? 0)) > maxTravel)
    ) {
      return { position, cause: noHomeCause(maxTravel) };
    }
    if (last && idleCount >= 2 && onTarget(sample) && onTarget(last)) return { position };
    if (idleCount >= 3 && nowMs - busyMs >= tolerance.settleMs) {
      return { position: await line.race(driver.position(axis), signal) };
    }
    if (from !== undefined && moving && nowMs - changedMs > STALL_MS && position === last?.position) {
      return { position, cause: { reason: 'stall', text: `it has stalled: its position stood for ${STALL_MS} ms` } };
    }
    if (!options.timed && nowMs - progressMs > DEFAULT_TIMEOUT_MS) {
      const { label, address } = driver.peer;
      const advice = 'pass timeoutMs to wait longer';
      throw new TimeoutError(`${label} axis ${axis} is still busy after ${DEFAULT_TIMEOUT_MS} ms; ${advice}`, {
        address,
      });
    }

    const arrivalMs = gain > 0 ? (distance(sample) / gain) * (nowMs - sampledMs) : MAX_POLL_MS;
    const pauseMs = idleCount > 0 ? MIN_POLL_MS : Math.min(pollMs(nowMs - startMs), Math.max(MIN_POLL_MS, arrivalMs));
    [last, sampledMs] = [sample, nowMs];
    if (idleCount !== 1) await line.sleep(pauseMs, signal);
  }
}

export function hasMoved(before: Sample, after: Sample): boolean {
  return (before.commanded ?? before.position) !== (after.commanded ?? after.position);
}
