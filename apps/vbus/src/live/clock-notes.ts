// What vbus says when the clock, rather than a board, is why a program does not see what it would on the bench.
import type { BusPorts } from './bus-ports.js';
import type { ClockPace } from './timekeeper.js';

const LAG_NOTE_INTERVAL_MS = 10_000;
const PAUSED_WAIT_MS = 1000;

type Bus = BusPorts['bus'];

export class ClockNotes {
  private lagNotedMs = Number.NEGATIVE_INFINITY;
  private hasNotedSpeed = false;
  /** A command that was sent while the clock stood at `atMs`. The timer has run if the note has been made. */
  private held: { readonly atMs: number; readonly timer: NodeJS.Timeout } | undefined;

  constructor(
    private readonly firstBus: Bus | undefined,
    private readonly read: () => ClockPace & { readonly nowMs: number },
  ) {}

  paceChanged(): void {
    const { mode, speed } = this.read();
    if (mode !== 'real' || speed <= 1 || this.hasNotedSpeed) return;
    this.hasNotedSpeed = true;
    this.firstBus?.note(
      `the boards run at ${speed} times real time, but the program's own sleeps and timeouts are not scaled, so one that waits too briefly can pass; vbus exec --clock auto speeds up both`,
      'speed-not-shared',
    );
  }

  lagged(): void {
    if (performance.now() - this.lagNotedMs < LAG_NOTE_INTERVAL_MS) return;
    this.lagNotedMs = performance.now();
    this.firstBus?.note(
      `board time lags: this machine cannot keep up with ${this.read().speed} times real time; lower --speed`,
      'time-lags',
    );
  }

  /** A host has written to a bus while the clock is paused. */
  writtenWhilePaused(bus: Bus): void {
    const atMs = this.read().nowMs;
    if (this.held?.atMs === atMs) return;
    this.close();
    const check = (): void => {
      const { mode, nowMs } = this.read();
      if (mode !== 'manual' || nowMs !== atMs || bus.drainedAtMs <= nowMs) return;
      bus.note(
        'a command has waited a second of real time on the wire, because the clock is paused; go on with "vbus clock run", or step it with "vbus clock advance 100ms"',
        'clock-paused',
      );
    };
    this.held = { atMs, timer: setTimeout(check, PAUSED_WAIT_MS).unref() };
  }

  close(): void {
    clearTimeout(this.held?.timer);
  }
}
