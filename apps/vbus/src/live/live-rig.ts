import { type Pace, Pacer, type Simulation, UsageError } from '@vbus/vdevice';
import type { Port } from '../ports/port.js';
import { ptyUnavailable } from '../ports/pty/index.js';
import { BusPorts, type PortListener } from './bus-ports.js';
import { ClockNotes } from './clock-notes.js';
import { openPreciseClock } from './precise-clock.js';
import type { ClockPace, Timekeeper } from './timekeeper.js';

export const AUTO_NEEDS_EXEC =
  'the auto clock shares board time with one program, which vbus must start itself. Use "vbus exec RIG --clock auto -- PROGRAM", or step the clock by hand with --clock manual';

/** A simulation that runs against real time, behind real ports. */
export class LiveRig {
  readonly pacer: Pacer;
  readonly buses: readonly BusPorts[];
  /** Called when a client comes, goes or changes its speed, and after anything is done from outside. */
  readonly watchers = new Set<() => void>();
  /** Set whenever a client is given something to react to. Whoever wants to know clears it. */
  hasOutput = false;
  /** Advances that are running or are waiting for their turn. */
  advanceCount = 0;
  /** Takes over from the pacer, which then moves no time by itself. */
  sharedClock: Timekeeper | undefined;
  private readonly wall = openPreciseClock();
  private readonly notes: ClockNotes;
  private lastAdvance: Promise<unknown> = Promise.resolve();
  private advances = new AbortController();

  constructor(readonly simulation: Simulation) {
    // What boards do at once on starting, such as setting their speed, comes before their ports are made.
    this.pacer = new Pacer(simulation.clock, this.wall, { mode: 'manual', speed: 1 }, () => this.notes.lagged());
    this.pacer.act(() => undefined);
    const rig: PortListener = {
      isPaused: () => this.pace.mode === 'manual',
      changed: () => this.changed(),
      written: (bus) => this.pace.mode === 'manual' && this.notes.writtenWhilePaused(bus),
      output: () => {
        this.hasOutput = true;
      },
    };
    this.buses = simulation.buses.map((bus) => new BusPorts(bus, this.pacer, rig));
    this.notes = new ClockNotes(this.buses[0]?.bus, () => ({ ...this.pace, nowMs: simulation.clock.nowMs }));
  }

  get pace(): ClockPace {
    return (this.sharedClock ?? this.pacer).pace;
  }

  setPace({ mode, speed }: ClockPace): void {
    if (this.sharedClock) this.sharedClock.setPace({ mode, speed });
    else if (mode === 'auto') throw new UsageError(AUTO_NEEDS_EXEC);
    else this.pacer.setPace({ mode, speed });
    this.notes.paceChanged();
  }

  /** Opens every port, and then starts the clock. */
  async open(dir: string, pace: Pace): Promise<void> {
    const noPty = ptyUnavailable();
    const unreachable = this.buses.filter(({ bus: { spec } }) => noPty && !spec.tcp && !spec.rfc2217 && !spec.serial);
    if (unreachable.length === this.buses.length) throw new Error(noPty);
    for (const { bus } of unreachable) bus.note(`this bus has no port: ${noPty}`, 'port-failed');
    for (const bus of this.buses) await bus.open(noPty ? undefined : dir);
    this.setPace(pace);
  }

  portsOf(name: string | undefined): BusPorts {
    const bus = this.simulation.bus(name);
    return this.buses.find((ports) => ports.bus === bus) as BusPorts;
  }

  /** Acts after all that clients have written so far, and resolves once all that follows at once is in the ports. */
  async perform<Result>(action: (simulation: Simulation) => Result): Promise<Result> {
    const result = await this.inspect(action);
    await this.flush();
    return result;
  }

  /** Looks at the rig after all that clients have written so far. */
  async inspect<Result>(look: (simulation: Simulation) => Result): Promise<Result> {
    await this.eachPort((port) => port.takeInput());
    return this.pacer.act(() => look(this.simulation));
  }

  /** Advances that are asked for together add up. One of no time waits for none of them. */
  async advance(durationMs: number): Promise<void> {
    if (durationMs === 0) return this.perform(() => undefined);
    const { signal } = this.advances;
    const advance = this.lastAdvance.then(async () => {
      await this.eachPort((port) => port.takeInput());
      await (this.sharedClock ?? this.pacer).advance(durationMs, signal);
      await this.flush();
    });
    this.lastAdvance = advance.catch(() => undefined);
    this.advanceCount++;
    await advance.finally(() => this.advanceCount--);
  }

  /** Ends the advances that have been asked for, where they have got to. */
  endAdvances(): void {
    this.advances.abort();
    this.advances = new AbortController();
  }

  async close(): Promise<void> {
    // A store whose time has come is finished before the clock stops.
    this.pacer.act(() => this.pacer.stop());
    this.wall.close();
    this.notes.close();
    await Promise.all(this.buses.map((bus) => bus.close()));
  }

  private eachPort(action: (port: Port) => Promise<void>): Promise<unknown> {
    return Promise.all(this.buses.flatMap(({ ports }) => ports.map(action)));
  }

  private async flush(): Promise<void> {
    await this.eachPort((port) => port.flush());
    this.changed();
  }

  private changed(): void {
    for (const watcher of this.watchers) watcher();
  }
}
