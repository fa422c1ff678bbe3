// One run of a hunt, from inside the `vbus exec` that makes it. The hunt reads the result from the IPC channel.
import type { Note, Simulation } from '@vbus/vdevice';
import type { SharedClock } from '../board-time/shared-clock.js';
import type { LiveRig } from '../live/live-rig.js';
import { FrameLog, type Frames } from './frames.js';
import { type Reading, runToRest } from './rest.js';

/** With nothing due, only a signal or a client from outside could still wake the program. It gets this long. */
const IDLE_MS = 250;
const MAX_MISHAPS = 256;

export interface TrialOrders {
  /** The program hangs if it is still running after this much board time, or this much real time. */
  readonly limitMs: number;
  readonly realLimitMs: number;
  readonly recordsFrames: boolean;
}

export interface TrialResult {
  readonly status: number;
  readonly hang?: 'waiting' | 'running';
  /** When the program ended. */
  readonly boardMs: number;
  readonly strikeCount: number;
  /** The words for each stop that was hit and each stall, by a key that is the same whenever it happens. */
  readonly mishaps: Readonly<Record<string, string>>;
  readonly readings: readonly Reading[];
  readonly frames?: Frames;
}

export class Trial {
  private readonly mishaps = new Map<string, string>();
  private hang: TrialResult['hang'];
  private strikeCount = 0;
  private frameLog: FrameLog | undefined;
  private sharedClock: SharedClock | undefined;
  private isAbandoned = false;

  /** The hunt ends a run by closing the channel, which also happens if the hunt is killed. */
  constructor(private readonly orders: TrialOrders) {
    const abandon = (): void => {
      this.isAbandoned = true;
      this.sharedClock?.killProgram();
      process.emit('SIGTERM');
    };
    if (process.connected) process.once('disconnect', abandon);
    else setImmediate(abandon);
  }

  /** To be called before the program starts. */
  watch({ simulation }: LiveRig, sharedClock: SharedClock): void {
    this.sharedClock = sharedClock;
    sharedClock.killsLeftovers = true;
    if (this.orders.recordsFrames) this.frameLog = new FrameLog(simulation);
    for (const note of simulation.notes) this.takeNote(note);
    simulation.on('note', (note) => this.takeNote(note));
    sharedClock.onStep = this.hangWatch(simulation, sharedClock);
  }

  /** Lets the machine come to rest, and sends the result. */
  async conclude(live: LiveRig, status: number): Promise<void> {
    if (this.isAbandoned) return;
    const boardMs = live.simulation.clock.nowMs;
    const readings = await live.inspect(runToRest);
    const { hang, strikeCount, frameLog } = this;
    const mishaps = Object.fromEntries(this.mishaps);
    const result: TrialResult = { status, hang, boardMs, strikeCount, mishaps, readings, frames: frameLog?.frames };
    await new Promise((sent) => process.send?.(result, sent));
  }

  private hangWatch({ clock }: Simulation, sharedClock: SharedClock): (isIdle: boolean) => void {
    const realEndMs = performance.now() + this.orders.realLimitMs;
    let activeMs = performance.now();
    return (isIdle) => {
      const realMs = performance.now();
      if (!isIdle) activeMs = realMs;
      if (realMs - activeMs > IDLE_MS) this.hang ??= 'waiting';
      if (clock.nowMs > this.orders.limitMs || realMs > realEndMs) this.hang ??= 'running';
      if (this.hang) sharedClock.killProgram();
    };
  }

  private takeNote({ kind, device, text }: Note): void {
    if (kind === 'fault-struck') this.strikeCount++;
    if ((kind !== 'hard-stop' && kind !== 'stalled') || this.mishaps.size >= MAX_MISHAPS) return;
    // A stop is always in the same place, and a stall is not. The remedy is for the note, not for a finding.
    const key = `${device} ${kind === 'stalled' ? text.replace(/ stalled .*/, '') : text}`;
    if (!this.mishaps.has(key)) this.mishaps.set(key, `${device}: ${text.replace(/; .*/, '')}`);
  }
}
