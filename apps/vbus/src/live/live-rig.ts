import { type Pace, Pacer, type Simulation } from '@vbus/vdevice';
import type { Port } from '../ports/port.js';
import { ptyUnavailable } from '../ports/pty/index.js';
import { BusPorts } from './bus-ports.js';
import { openPreciseClock } from './precise-clock.js';

const LAG_NOTE_INTERVAL_MS = 10_000;

/** A simulation that runs against real time, behind real ports. */
export class LiveRig {
  readonly pacer: Pacer;
  readonly buses: readonly BusPorts[];
  /** Called when a client comes, goes or changes its speed, and after anything is done from outside. */
  readonly watchers = new Set<() => void>();
  private readonly wall = openPreciseClock();
  private lastAdvance: Promise<unknown> = Promise.resolve();
  private lagNotedMs = Number.NEGATIVE_INFINITY;

  constructor(readonly simulation: Simulation) {
    // What boards do at once on starting, such as setting their speed, comes before their ports are made.
    this.pacer = new Pacer(simulation.clock, this.wall, { mode: 'manual', speed: 1 }, () => this.noteLag());
    this.pacer.act(() => undefined);
    this.buses = simulation.buses.map((bus) => new BusPorts(bus, this.pacer, () => this.changed()));
  }

  /** Opens every port, and then starts the clock. */
  async open(dir: string, pace: Pace): Promise<void> {
    const noPty = ptyUnavailable();
    const unreachable = this.buses.filter(({ bus: { spec } }) => noPty && !spec.tcp && !spec.rfc2217 && !spec.serial);
    if (unreachable.length === this.buses.length) throw new Error(noPty);
    for (const { bus } of unreachable) bus.note(`this bus has no port: ${noPty}`, 'port-failed');
    for (const bus of this.buses) await bus.open(noPty ? undefined : dir);
    this.pacer.setPace(pace);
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

  /** Advances that are asked for together add up. */
  advance(durationMs: number): Promise<void> {
    const advance = this.lastAdvance.then(async () => {
      await this.eachPort((port) => port.takeInput());
      await this.pacer.advance(durationMs);
      await this.flush();
    });
    this.lastAdvance = advance.catch(() => undefined);
    return advance;
  }

  async close(): Promise<void> {
    // A store whose time has come is finished before the clock stops.
    this.pacer.act(() => this.pacer.stop());
    this.wall.close();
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

  private noteLag(): void {
    if (this.wall.nowMs() - this.lagNotedMs < LAG_NOTE_INTERVAL_MS) return;
    this.lagNotedMs = this.wall.nowMs();
    const { speed } = this.pacer.pace;
    this.buses[0]?.bus.note(
      `board time lags: this machine cannot keep up with ${speed} times real time; lower --speed`,
      'time-lags',
    );
  }
}
