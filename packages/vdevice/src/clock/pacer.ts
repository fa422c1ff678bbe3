import type { Clock, Timer } from './clock.js';

/** Real time, which the simulation is handed and never reads for itself. */
export interface WallClock {
  nowMs(): number;
  /** May be late. If it is early, it is asked again. A pacer has at most one timer with a delay at a time. */
  after(delayMs: number, run: () => void): Timer;
}

export interface Pace {
  /** A manual clock stands still until it is advanced. */
  readonly mode: 'real' | 'manual';
  /** Board time per unit of real time. */
  readonly speed: number;
}

/** The longest that boards may run before ports and the control API get a turn. */
const TURN_MS = 10;
const EVENTS_PER_CHECK = 500;
/** Board time further behind than this much real time gives up catching up. */
const MAX_LAG_MS = 250;

/** Moves board time along with real time, at any speed, and sleeps between events. */
export class Pacer {
  private current: Pace;
  private originWallMs: number;
  private originBoardMs: number;
  private alarm: Timer | undefined;
  private alarmBoardMs = Number.POSITIVE_INFINITY;
  private alarmOriginMs = 0;
  private busy = false;
  private stopped = false;

  constructor(
    readonly clock: Clock,
    private readonly wall: WallClock,
    pace: Pace,
    private readonly onLag: () => void,
  ) {
    this.current = pace;
    this.originWallMs = wall.nowMs();
    this.originBoardMs = clock.nowMs;
    this.setAlarm();
  }

  get pace(): Pace {
    return this.current;
  }

  setPace(pace: Pace): void {
    this.act(() => {
      this.current = pace;
      this.rebase();
    });
  }

  /** Runs something from outside, such as a client's write, at the board time that it is now. */
  act<Result>(action: () => Result): Result {
    if (this.busy) return action();
    this.busy = true;
    try {
      this.catchUp();
      const result = action();
      this.runTurn(this.clock.nowMs);
      return result;
    } finally {
      this.busy = false;
      this.setAlarm();
    }
  }

  /** Runs extra board time as fast as it goes, in turns, so that the rest of the program stays responsive. */
  async advance(durationMs: number, signal?: { readonly aborted: boolean }): Promise<void> {
    const untilMs = this.act(() => this.clock.nowMs + durationMs);
    const step = (): boolean => {
      const arrived = this.runTurn(untilMs);
      this.rebase();
      return arrived;
    };
    while (!this.stopped && !signal?.aborted && !this.act(step))
      await new Promise<void>((resolve) => this.wall.after(0, resolve));
  }

  stop(): void {
    this.stopped = true;
    this.alarm?.cancel();
  }

  private rebase(): void {
    this.originWallMs = this.wall.nowMs();
    this.originBoardMs = this.clock.nowMs;
  }

  private dueMs(): number {
    if (this.current.mode === 'manual') return this.clock.nowMs;
    return this.originBoardMs + (this.wall.nowMs() - this.originWallMs) * this.current.speed;
  }

  private catchUp(): void {
    const dueMs = this.dueMs();
    if (this.runTurn(dueMs) || (dueMs - this.clock.nowMs) / this.current.speed < MAX_LAG_MS) return;
    this.rebase();
    this.onLag();
  }

  private runTurn(untilMs: number): boolean {
    if (this.clock.runUntil(untilMs, EVENTS_PER_CHECK)) return true;
    const endMs = this.wall.nowMs() + TURN_MS;
    while (this.wall.nowMs() < endMs) if (this.clock.runUntil(untilMs, EVENTS_PER_CHECK)) return true;
    return false;
  }

  private setAlarm(): void {
    const { nextEventMs, nowMs } = this.clock;
    const willCome = !this.stopped && (this.current.mode === 'real' || nextEventMs <= nowMs);
    const boardMs = willCome ? nextEventMs : Number.POSITIVE_INFINITY;
    if (boardMs === this.alarmBoardMs && this.alarmOriginMs === this.originWallMs) return;
    this.alarm?.cancel();
    this.alarmBoardMs = boardMs;
    this.alarmOriginMs = this.originWallMs;
    if (boardMs === Number.POSITIVE_INFINITY) return;
    this.alarm = this.wall.after(Math.max(0, (boardMs - this.dueMs()) / this.current.speed), this.ring);
  }

  private readonly ring = (): void => {
    this.alarmBoardMs = Number.NaN;
    this.act(() => undefined);
  };
}
