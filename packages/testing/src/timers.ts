import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers';
import promises from 'node:timers/promises';
import { UsageError } from '@vbus/vdevice';
import type { Alarm, Time } from './time.js';

type Callback = (...values: unknown[]) => void;
type Sleep = (delayMs?: number, value?: unknown, options?: { signal?: AbortSignal; ref?: boolean }) => Promise<unknown>;

/** Far above any id that Node gives out. */
const FIRST_ID = 2 ** 40;

/** What `setTimeout` returns while timers follow board time. */
class BoardTimeout {
  static readonly pending = new Map<number, BoardTimeout>();
  static #lastId = FIRST_ID;
  readonly #id = ++BoardTimeout.#lastId;
  #alarm: Alarm | undefined;
  #isReferenced = true;

  constructor(
    private readonly time: Time,
    private readonly run: () => void,
    private readonly delayMs: number,
    private readonly repeats: boolean,
  ) {
    this.refresh();
  }

  refresh(): this {
    this.close();
    BoardTimeout.pending.set(this.#id, this);
    // As in Node, a delay that is missing, too short or too long is 1 ms.
    this.#alarm = this.time.after(this.delayMs >= 1 && this.delayMs < 2 ** 31 ? this.delayMs : 1, () => {
      if (this.repeats) this.refresh();
      else this.close();
      this.run();
    });
    return this.#reference(this.#isReferenced);
  }

  close(): this {
    this.#alarm?.cancel();
    BoardTimeout.pending.delete(this.#id);
    return this;
  }

  ref(): this {
    return this.#reference(true);
  }

  unref(): this {
    return this.#reference(false);
  }

  hasRef(): boolean {
    return this.#isReferenced;
  }

  [Symbol.toPrimitive](): number {
    return this.#id;
  }

  #reference(isReferenced: boolean): this {
    this.#isReferenced = isReferenced;
    if (this.#alarm) this.#alarm.keepsTimeRunning = isReferenced;
    this.time.wake();
    return this;
  }
}

let isTaken = false;

/** Puts this process's timers and clocks on board time. Returns the function that puts them back. */
export function takeTimers(time: Time): () => void {
  if (isTaken) throw new UsageError('another rig has the timers; close it first, and run such tests one at a time');
  isTaken = true;
  const undo: (() => void)[] = [];
  const replace = (owner: object, values: Record<string, unknown>): void => {
    for (const [name, value] of Object.entries(values)) {
      const before = Object.getOwnPropertyDescriptor(owner, name);
      undo.push(() => (before ? Object.defineProperty(owner, name, before) : Reflect.deleteProperty(owner, name)));
      Object.defineProperty(owner, name, { value, configurable: true, writable: true });
    }
  };
  const replacements = timersOn(time);
  const startMs = time.nowMs();
  const [epochMs, uptimeMs] = [Date.now() - startMs, performance.now() - startMs];
  replace(globalThis, { ...replacements, Date: dateAt(() => Math.floor(epochMs + time.nowMs())) });
  replace(timers, replacements);
  replace(promises, { setTimeout: sleepOn(time) });
  replace(performance, { now: () => uptimeMs + time.nowMs() });
  syncBuiltinESMExports();
  return () => {
    for (const timeout of BoardTimeout.pending.values()) timeout.close();
    for (const restore of undo.splice(0)) restore();
    syncBuiltinESMExports();
    isTaken = false;
  };
}

function timersOn(time: Time): Record<string, unknown> {
  const clearReal = clearTimeout;
  const starter =
    (repeats: boolean) =>
    (callback: Callback, delayMs = 1, ...values: unknown[]): BoardTimeout =>
      new BoardTimeout(time, () => callback(...values), Number(delayMs), repeats);
  const clear = (timeout: BoardTimeout | NodeJS.Timeout | number | undefined): void => {
    const own = typeof timeout === 'number' ? (BoardTimeout.pending.get(timeout) ?? timeout) : timeout;
    if (own instanceof BoardTimeout) own.close();
    else clearReal(own);
  };
  return {
    setTimeout: Object.assign(starter(false), { [Symbol.for('nodejs.util.promisify.custom')]: sleepOn(time) }),
    setInterval: starter(true),
    clearTimeout: clear,
    clearInterval: clear,
  };
}

function sleepOn(time: Time): Sleep {
  return (delayMs = 1, value = undefined, { signal, ref = true } = {}) =>
    new Promise<unknown>((resolve, reject) => {
      const abort = (): void => {
        timeout.close();
        const error = new Error('The operation was aborted', { cause: signal?.reason });
        reject(Object.assign(error, { name: 'AbortError', code: 'ABORT_ERR' }));
      };
      const end = (): void => {
        signal?.removeEventListener('abort', abort);
        resolve(value);
      };
      const timeout = new BoardTimeout(time, end, delayMs, false);
      if (!ref) timeout.unref();
      if (signal?.aborted) abort();
      else signal?.addEventListener('abort', abort, { once: true });
    });
}

function dateAt(nowMs: () => number): DateConstructor {
  return new Proxy(Date, {
    construct: (target, values, subclass) =>
      Reflect.construct(target, values.length > 0 ? values : [nowMs()], subclass),
    apply: (target) => new target(nowMs()).toString(),
    get: (target, name) => (name === 'now' ? nowMs : Reflect.get(target, name)),
  });
}
