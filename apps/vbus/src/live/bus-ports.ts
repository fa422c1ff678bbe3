import { join } from 'node:path';
import type { Pacer, VirtualBus } from '@vbus/vdevice';
import type { Line, Port, SendQueue } from '../ports/port.js';
import { openPty } from '../ports/pty/index.js';

/** Where a bus can be reached. */
export interface BusAddress {
  readonly name: string;
  /** The serial port. Null on a system with no pseudo-terminals. */
  readonly path: string | null;
  /** Port numbers. */
  readonly tcp?: number;
  readonly rfc2217?: number;
}

/** What the ports ask of their rig, and tell it. */
export interface PortListener {
  /** Whether the clock moves only when it is stepped. */
  isPaused(): boolean;
  /** A client came or went, or changed its speed. */
  changed(): void;
  written(bus: BusPorts['bus']): void;
  /** A client has been given bytes, or something else that may wake it. */
  output(): void;
}

/** Joins one bus to its ports. */
export class BusPorts {
  address: BusAddress;
  readonly ports: Port[] = [];
  /** The port that wrote last. It is told of output even with no client, so that it can explain the loss. */
  private lastWriter: Port | undefined;

  constructor(
    readonly bus: Omit<VirtualBus, 'note'> & Pick<Line, 'note'>,
    private readonly pacer: Pacer,
    private readonly rig: PortListener,
  ) {
    this.address = { name: bus.spec.name, path: null };
  }

  /** Opens a pseudo-terminal in `dir`, if there is one, and the other ports that the rig asks for. */
  async open(dir: string | undefined): Promise<void> {
    const { name, link, tcp, rfc2217, serial, keepUnread } = this.bus.spec;
    if (dir !== undefined) {
      const path = join(dir, name);
      await this.add((line) => openPty(line, link ? [path, link] : [path]), keepUnread);
      this.address = { ...this.address, path };
    }
    if (tcp) {
      const { port } = await this.add(async (line) => (await import('../ports/tcp.js')).listenTcp(line, tcp));
      this.address = { ...this.address, tcp: port };
    }
    if (rfc2217) {
      const { port } = await this.add(async (line) =>
        (await import('../ports/rfc2217/index.js')).listenRfc2217(line, rfc2217),
      );
      this.address = { ...this.address, rfc2217: port };
    }
    if (serial) await this.add(async (line) => (await import('../ports/serial.js')).openSerial(line, serial));
  }

  /** Sends as a host with no port of its own, at the boards' speed. */
  inject(bytes: Uint8Array): void {
    this.lastWriter = undefined;
    this.bus.write(bytes);
    this.rig.written(this.bus);
  }

  async close(): Promise<void> {
    await Promise.all(this.ports.splice(0).map((port) => port.close()));
  }

  private sendQueue(): SendQueue {
    const { bus, pacer, rig } = this;
    return {
      unsentBytes: () => pacer.act(() => bus.unsentBytes),
      whenSent: (run) => {
        const drained = (): void => {
          rig.output();
          run();
        };
        if (!rig.isPaused()) return pacer.act(() => bus.whenDrained(drained));
        // The client that waits may be the very one that steps the clock.
        run();
        return () => undefined;
      },
      discardUnsent: (keptBytes) => pacer.act(() => bus.discardUnsent(keptBytes)),
    };
  }

  private async add<Opened extends Port>(
    open: (line: Line) => Opened | Promise<Opened>,
    keepsUnread = false,
  ): Promise<Opened> {
    const { bus, pacer, rig } = this;
    const { clock } = pacer;
    let opened: Opened | undefined;
    // Closing a real port waits until its output is sent. A client here leaves sooner, so the replies to all that it
    // left waiting are kept from the next one.
    let leftUntilMs = Number.NEGATIVE_INFINITY;
    const noticeLeaving = (): void => {
      if (opened && this.lastWriter === opened && bus.drainedAtMs > clock.nowMs && !opened.hasClient())
        leftUntilMs = bus.drainedAtMs;
    };
    const port = await open({
      keepsUnread,
      write: (bytes, baudRate, alsoHeardAt, framing) =>
        pacer.act(() => {
          this.lastWriter = opened;
          bus.write(bytes, { baudRate, alsoHeardAt, framing });
          noticeLeaving();
          rig.written(bus);
        }),
      queue: this.sendQueue(),
      baudRate: () => bus.baudRate,
      note: (text, kind) => pacer.act(() => bus.note(text, kind)),
      changed: () => {
        noticeLeaving();
        rig.changed();
      },
    });
    opened = port;
    this.ports.push(port);
    const listens = (): boolean => this.lastWriter === port || port.hasClient();
    bus.attach({
      receive(bytes): void {
        const isLeftover = clock.nowMs < Math.min(leftUntilMs, bus.drainedAtMs);
        if (!listens() || (isLeftover && !keepsUnread)) return;
        rig.output();
        port.send(bytes);
      },
      baudRate: () => (listens() ? port.baudRate() : undefined),
      framing: () => (listens() ? port.framing?.() : undefined),
      setPlugged(plugged): void {
        rig.output();
        port.setPlugged(plugged);
      },
    });
    return port;
  }
}
