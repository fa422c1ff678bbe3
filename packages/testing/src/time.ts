import { Pacer, type Simulation, type Timer } from '@vbus/vdevice';

/** `auto` runs ahead whenever the code under test is only waiting. `manual` stands still until it is advanced. */
export type TimeMode = 'auto' | 'manual' | 'real';

/** Board time, in the form that the SDK's `clock` option takes. */
export interface BoardClock {
  nowMs(): number;
  after(delayMs: number, run: () => void): Timer;
}

export interface Alarm extends Timer {
  /** Whether time runs ahead for its sake. */
  keepsTimeRunning: boolean;
}

// Taken now, as the global ones may be replaced later, by this package or by a test runner.
const real = { setImmediate, setTimeout, clearTimeout, nowMs: performance.now.bind(performance) };

/** Turns of the event loop after which code that has not been heard from counts as waiting. */
const QUIET_TURNS = 3;
const EVENTS_PER_TURN = 2000;

/** Decides when board time moves. It stops after each thing that the code under test can see, so that it can react. */
export class Time implements BoardClock {
  readonly #alarms = new Map<Alarm, () => void>();
  readonly #pacer: Pacer | undefined;
  #horizonMs: number;
  #quietTurns = 0;
  #loop: 'parked' | 'running' | 'stopped' = 'parked';
  #whenParked: (() => void)[] = [];

  constructor(
    private readonly simulation: Simulation,
    private readonly mode: TimeMode,
    /** Whether some host may be waiting for bytes, with no alarm to show for it. */
    private readonly hasListener: () => boolean,
  ) {
    this.#horizonMs = simulation.clock.nowMs;
    const after = (delayMs: number, run: () => void): Timer => {
      const timer = real.setTimeout(run, Math.min(delayMs, 2 ** 31 - 1));
      return { cancel: () => real.clearTimeout(timer) };
    };
    if (mode === 'real') {
      this.#pacer = new Pacer(simulation.clock, { nowMs: real.nowMs, after }, { mode, speed: 1 }, () => undefined);
    }
    // A reset empties the event queue, and the waits of the code under test must outlive it.
    simulation.on('reset', () => {
      for (const arm of this.#alarms.values()) arm();
    });
  }

  nowMs(): number {
    const { clock } = this.simulation;
    return this.#pacer ? this.#pacer.act(() => clock.nowMs) : clock.nowMs;
  }

  after(delayMs: number, run: () => void): Alarm {
    const dueMs = this.nowMs() + delayMs;
    let timer: Timer | undefined;
    const alarm = {
      keepsTimeRunning: true,
      cancel: (): void => {
        timer?.cancel();
        this.#alarms.delete(alarm);
      },
    };
    const arm = (): void => {
      timer = this.simulation.clock.lastAt(dueMs, () => {
        this.#alarms.delete(alarm);
        this.wake();
        run();
      });
    };
    this.#alarms.set(alarm, arm);
    this.act(arm);
    return alarm;
  }

  /** Does something to the simulation at the board time that it is now. */
  act<Result>(action: () => Result): Result {
    this.wake();
    return this.#pacer ? this.#pacer.act(action) : action();
  }

  /** The code under test has done something, or has been given something to do. */
  wake(): void {
    this.#quietTurns = 0;
    if (this.#loop !== 'parked' || this.#pacer) return;
    this.#loop = 'running';
    real.setImmediate(this.#turn);
  }

  async advance(durationMs: number): Promise<void> {
    this.#horizonMs = Math.max(this.#horizonMs, this.nowMs() + durationMs);
    await new Promise<void>((resolve) => this.after(durationMs, resolve));
    if (this.mode === 'manual') await new Promise<void>((resolve) => this.#whenParked.push(resolve));
  }

  stop(): void {
    this.#loop = 'stopped';
    this.#pacer?.stop();
  }

  readonly #turn = (): void => {
    if (this.#loop === 'stopped') return;
    if (this.#quietTurns >= QUIET_TURNS && !this.#mayRun()) {
      this.#loop = 'parked';
      for (const resolve of this.#whenParked.splice(0)) resolve();
      return;
    }
    // Asked for first, so that a timer of the user's that throws does not end the loop.
    real.setImmediate(this.#turn);
    this.#quietTurns++;
    const { clock } = this.simulation;
    for (let count = 0; count < EVENTS_PER_TURN && this.#quietTurns > QUIET_TURNS && this.#mayRun(); count++) {
      clock.runUntil(clock.nextEventMs, 1);
    }
  };

  #mayRun(): boolean {
    const { nextEventMs, nowMs } = this.simulation.clock;
    if (this.mode === 'manual') return nextEventMs <= this.#horizonMs;
    if (nextEventMs === Number.POSITIVE_INFINITY) return false;
    for (const { keepsTimeRunning } of this.#alarms.keys()) if (keepsTimeRunning) return true;
    return nextEventMs <= nowMs || this.hasListener();
  }
}
