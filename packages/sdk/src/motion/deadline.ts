import { setMaxListeners } from 'node:events';
import { AbortError, ArgumentError, TimeoutError } from '../errors.js';
import type { Driver } from './driver.js';

export interface WaitOptions {
  readonly signal?: AbortSignal | undefined;
  /** Default: as long as the axis makes headway, and ten minutes without. */
  readonly timeoutMs?: number | undefined;
}

export interface MoveOptions extends WaitOptions {
  /**
   * With false, the call resolves once the board has taken the command. `waitUntilIdle` then gives the outcome.
   * `signal` and `timeoutMs` hold until the motion has ended all the same.
   */
  readonly wait?: boolean | undefined;
}

/** Whether a motion must be watched to its end, be it in the background. */
export function needsWatching({ wait, signal, timeoutMs }: MoveOptions): boolean {
  return wait !== false || signal !== undefined || timeoutMs !== undefined;
}

/** Settles as the task does. With `wait: false` it resolves once the task has called `started`, and the task goes on. */
export function untilDue({ wait }: MoveOptions, task: (started: () => void) => Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    task(wait === false ? resolve : (): void => undefined).then(resolve, reject);
  });
}

/** Runs a task whose controller the caller's signal and timeout both abort, each with its own error. */
export async function withDeadline<Result>(
  { line, peer }: Pick<Driver, 'line' | 'peer'>,
  what: string,
  { signal, timeoutMs }: WaitOptions,
  task: (controller: AbortController) => Promise<Result>,
): Promise<Result> {
  if (timeoutMs !== undefined && !(timeoutMs >= 0)) throw new ArgumentError(`timeoutMs is 0 or more, not ${timeoutMs}`);
  const { label, address } = peer;
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  const abort = (): void =>
    controller.abort(new AbortError(`${label}: ${what} was aborted`, { address, cause: signal?.reason }));
  const expire = (): void =>
    controller.abort(new TimeoutError(`${label}: ${what} timed out after ${timeoutMs} ms`, { address }));
  if (signal?.aborted) abort();
  controller.signal.throwIfAborted();
  signal?.addEventListener('abort', abort);
  const timer = timeoutMs !== undefined && timeoutMs < Infinity ? line.clock.after(timeoutMs, expire) : undefined;
  try {
    return await task(controller);
  } finally {
    timer?.cancel();
    signal?.removeEventListener('abort', abort);
  }
}
