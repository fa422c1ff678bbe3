import type { Frame, LogEntry } from '@vbus/control-api';
import { escapeBytes, type Simulation, type Traffic } from '@vbus/vdevice';
import { Ring } from './ring.js';

interface Numbered<Event> {
  readonly order: number;
  readonly event: Event;
}

export const MAX_TRAFFIC_EVENTS = 2000;
const MAX_TRAFFIC_BYTES = 256 * 1024;
const MAX_NOTES = 200;

/** The newest traffic and notes since the last frame. They are kept apart, so that a flood cannot push out the note about it. */
export class LogQueue {
  /** Undefined for every bus. */
  bus: string | undefined;
  private readonly traffic = new Ring<Numbered<Traffic>>(MAX_TRAFFIC_EVENTS);
  private readonly notes = new Ring<Numbered<LogEntry>>(MAX_NOTES);
  private readonly subscriptions: (() => void)[];
  private trafficBytes = 0;
  private heard = 0;

  constructor(simulation: Simulation) {
    const wanted = ({ bus }: { bus: string }): boolean => this.bus === undefined || bus === this.bus;
    const keep = (event: LogEntry): unknown => this.notes.push({ order: this.heard++, event });
    this.subscriptions = [
      simulation.on('traffic', (event) => wanted(event) && this.keepTraffic(event)),
      simulation.on('note', (note) => wanted(note) && keep({ type: 'note', ...note })),
      simulation.on('reset', ({ timeMs }) => keep({ type: 'reset', timeMs })),
    ];
  }

  take(): Frame['log'] {
    if (this.heard === 0) return undefined;
    const traffic = this.traffic.takeAll().map(
      ({ order, event }): Numbered<LogEntry> => ({
        order,
        event: { type: 'traffic', ...event, bytes: escapeBytes(event.bytes) },
      }),
    );
    const entries = [...traffic, ...this.notes.takeAll()].sort((a, b) => a.order - b.order).map(({ event }) => event);
    const dropped = this.heard - entries.length;
    this.heard = 0;
    this.trafficBytes = 0;
    return { entries, dropped };
  }

  close(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  private keepTraffic(event: Traffic): void {
    const dropped = this.traffic.push({ order: this.heard++, event });
    this.trafficBytes += event.bytes.length - (dropped?.event.bytes.length ?? 0);
    while (this.trafficBytes > MAX_TRAFFIC_BYTES) this.trafficBytes -= this.traffic.shift()?.event.bytes.length ?? 0;
  }
}
