import { closeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import type { Timer, WallClock } from '@vbus/vdevice';
import { ptyUnavailable } from '../ports/pty/index.js';
import { native } from '../ports/pty/native.js';
import { POLLED_FLAGS, whenReadable } from '../ports/pty/readable.js';
import { wallClock } from './wall-clock.js';

const CLOCK_MONOTONIC = 1;
/** Events closer together than this share one waking, or a busy rig would never sleep. */
const MIN_DELAY_MS = 0.5;
/** Where the delay is in `struct itimerspec`, whose fields are 64 bits wide on these processors. */
const WORD = { seconds: 2, nanoseconds: 3, count: 4 };
const ARCHITECTURES = ['x64', 'arm64', 'riscv64', 'loong64'];

/** Real time for one pacer, which it holds until it is closed. */
export interface PacingClock extends WallClock {
  close(): void;
}

/** Waits on Linux's timerfd, which holds one delay at a time. */
class KernelClock implements PacingClock {
  readonly nowMs = wallClock.nowMs;
  private readonly setTime = native().libc.func('int timerfd_settime(int, int, const void *, void *)');
  private readonly setting = new BigInt64Array(WORD.count);
  private readonly stopWaiting: () => void;
  private alarm: (Timer & { run(): void }) | undefined;

  constructor(private readonly fd: number) {
    const expirations = new Uint8Array(8);
    const ring = (alarm: typeof this.alarm): void => {
      if (alarm === this.alarm) alarm?.run();
    };
    this.stopWaiting = whenReadable(fd, () => {
      // The poller calls from outside Node's scheduling, where promises and `nextTick` would be left waiting.
      if (native().read(fd, expirations, expirations.length) > 0) setImmediate(ring, this.alarm);
    });
  }

  after(delayMs: number, run: () => void): Timer {
    if (delayMs <= 0) return wallClock.after(delayMs, run);
    this.setting[WORD.seconds] = BigInt(Math.floor(delayMs / 1000));
    this.setting[WORD.nanoseconds] = BigInt(Math.floor((Math.max(delayMs, MIN_DELAY_MS) % 1000) * 1e6));
    this.setTime(this.fd, 0, this.setting, null);
    const cancel = (): void => {
      if (this.alarm?.cancel === cancel) this.alarm = undefined;
    };
    this.alarm = { run, cancel };
    return this.alarm;
  }

  close(): void {
    this.alarm = undefined;
    this.stopWaiting();
    closeSync(this.fd);
  }
}

/** Node's timers count in whole milliseconds, and come one or two late. This does better where the system can. */
export function openPreciseClock(): PacingClock {
  const available =
    process.platform === 'linux' && ARCHITECTURES.includes(process.arch) && isMainThread && !ptyUnavailable();
  const fd: number = available ? native().libc.func('int timerfd_create(int, int)')(CLOCK_MONOTONIC, POLLED_FLAGS) : -1;
  return fd < 0 ? { ...wallClock, close: () => undefined } : new KernelClock(fd);
}
