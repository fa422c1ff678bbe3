import type { Protocol } from '../board/protocol.js';
import type { Clock } from '../clock/clock.js';
import { Random } from '../clock/random.js';
import { Device, type Surroundings, type VirtualDevice } from '../device/device.js';
import type { Traffic } from '../events.js';
import { BusFaults } from '../faults/bus-faults.js';
import { Blame, type Cause } from '../notes/blame.js';
import type { NoteKind } from '../notes/kinds.js';
import type { BusSpec } from '../rig/rig.js';
import { printable, quote } from '../text/bytes.js';
import { attempt } from './attempt.js';
import { BoardLine } from './board-line.js';
import { explainFraming, type Framing, readByHost } from './framing.js';
import { HostLine, type HostSpeed } from './host-line.js';
import { byteTimeMs, speedsAgree } from './signal.js';
import { explainSharedAddresses } from './silence.js';

/** A host's end of a bus. */
export interface Host {
  /** Called from the event queue. It must not run the clock. */
  receive(bytes: Uint8Array): void;
  /** Absent or undefined where the host has no speed of its own. */
  baudRate?(): number | undefined;
  /** Absent or undefined for 8N1. It is asked right after `baudRate`. */
  framing?(): Framing | undefined;
  /** The adapter was unplugged, or plugged in again. */
  setPlugged?(plugged: boolean): void;
}

export interface VirtualBus {
  readonly spec: BusSpec;
  readonly devices: readonly VirtualDevice[];
  /** The speed of its first board. */
  readonly baudRate: number;
  readonly plugged: boolean;
  /** The board time by which all that hosts have written will have crossed the wire. */
  readonly drainedAtMs: number;
  /** How many of those bytes have yet to cross it. */
  readonly unsentBytes: number;
  /** Calls back once none has, which may be at once or from the event queue. Returns the function that cancels it. */
  whenDrained(run: () => void): () => void;
  /** Drops the unsent commands that start after the next `keptBytes`. Returns how many bytes they had. */
  discardUnsent(keptBytes: number): number;
  /** Every attached host gets every reply. Returns the function that detaches it. */
  attach(host: Host): () => void;
  /** Puts bytes on the wire. They arrive as the clock runs. */
  write(bytes: Uint8Array, speed?: HostSpeed): void;
  /** Default kind: `other`. */
  note(text: string, kind?: NoteKind): void;
}

/** One bus: its boards, its hosts, and who is talking. */
export class Wire implements Omit<VirtualBus, 'note'> {
  readonly clock: Clock;
  readonly protocols: readonly Protocol[];
  readonly devices: readonly Device[];
  readonly faults = new BusFaults(this);
  blame = new Blame(this);
  random: Random;
  plugged = true;
  /** How many frames the boards have sent. */
  replies = 0;
  private hosts: readonly Host[] = [];
  private hostLine: HostLine;
  private readonly boardLines = new Map<Device, BoardLine>();

  constructor(
    readonly spec: BusSpec,
    private readonly world: Surroundings,
    private readonly seed: number,
  ) {
    this.clock = world.clock;
    this.protocols = [...new Set(spec.devices.map(({ model }) => model.protocol))];
    this.devices = spec.devices.map((device) => new Device(device, this, world));
    this.random = new Random(seed, spec.name);
    this.hostLine = new HostLine(this);
  }

  get baudRate(): number {
    return (this.devices[0] as Device).baudRate;
  }

  get drainedAtMs(): number {
    return this.hostLine.drainedAtMs;
  }

  get unsentBytes(): number {
    return this.hostLine.unsentBytes;
  }

  whenDrained(run: () => void): () => void {
    return this.hostLine.whenDrained(run);
  }

  discardUnsent(keptBytes: number): number {
    return this.hostLine.discardUnsent(keptBytes);
  }

  /** Makes the wire and its boards as a fresh rig has them. The clock must hold none of their timers. */
  start(): void {
    this.random = new Random(this.seed, this.spec.name);
    this.hostLine.endDrains();
    this.hostLine = new HostLine(this);
    this.boardLines.clear();
    this.faults.forget();
    this.blame = new Blame(this);
    this.setPlugged(true);
    for (const device of this.devices) device.start();
    explainSharedAddresses(this);
  }

  attach(host: Host): () => void {
    this.hosts = [...this.hosts, host];
    if (!this.plugged) host.setPlugged?.(false);
    return () => {
      this.hosts = this.hosts.filter((other) => other !== host);
    };
  }

  write(bytes: Uint8Array, speed: HostSpeed = {}): void {
    if (this.plugged) this.hostLine.write(bytes, speed);
    else {
      this.blame.commandLost(bytes, this.devices, false);
      this.note(`lost ${quote(bytes)}: the adapter is unplugged; clear the fault`, 'unplugged');
    }
  }

  note(text: string, kind: NoteKind, device?: Device, cause: Cause = {}): void {
    this.world.notes.add({
      timeMs: this.clock.nowMs,
      bus: this.spec.name,
      device: device?.spec.id,
      kind,
      text,
      requested: this.blame.isRequested(kind, device, cause),
    });
  }

  noteUnfinished(ended: boolean): void {
    if (ended) this.hostLine.noteUnfinished();
    this.hostLine.crossings.noteUnrepeated();
    for (const device of this.devices) device.noteUnfinished(ended);
  }

  setPlugged(plugged: boolean): void {
    if (plugged === this.plugged) return;
    this.plugged = plugged;
    for (const host of this.hosts) host.setPlugged?.(plugged);
  }

  transmit(device: Device, frame: Uint8Array, delayMs: number): void {
    this.replies++;
    this.lineOf(device).send(frame, delayMs);
  }

  holdOutput(device: Device, held: boolean): void {
    if (held) this.lineOf(device).hold();
    else this.lineOf(device).release();
  }

  silence(device: Device): void {
    this.boardLines.get(device)?.stop();
  }

  byteTimeMs(baudRate: number | undefined): number {
    if (this.spec.timing === 'instant') return 0;
    return byteTimeMs(baudRate && !this.devices[0]?.spec.hardware.ignoresBaudRate ? baudRate : this.baudRate);
  }

  hears(device: Device, { baudRate, alsoHeardAt }: HostSpeed): boolean {
    if (device.spec.hardware.ignoresBaudRate || speedsAgree(baudRate, device.baudRate)) return true;
    return alsoHeardAt !== undefined && speedsAgree(alsoHeardAt, device.baudRate);
  }

  /** Hands a board's bytes to each host that can read them. `frame` is given with its last bytes. */
  deliver(from: Device, bytes: Uint8Array, baudRate: number, frame: Uint8Array | undefined): void {
    if (!this.plugged) return;
    for (const host of this.hosts) {
      const hostBaudRate = host.baudRate?.();
      const framing = host.framing?.();
      const read = framing ? readByHost(bytes, framing) : bytes;
      if (!read) {
        if (frame && framing)
          from.note(`the host missed ${quote(frame)}: ${explainFraming(framing)}`, 'framing-mismatch');
      } else if (from.spec.hardware.ignoresBaudRate || speedsAgree(hostBaudRate, baudRate)) host.receive(read);
      else if (frame)
        from.note(
          `the host missed ${quote(frame)}: host at ${hostBaudRate} baud, board at ${baudRate} when it replied`,
          'reply-missed',
          { requested: this.blame.hasLostBaudRate(from, hostBaudRate) },
        );
    }
  }

  echo(bytes: Uint8Array): void {
    if (this.plugged) for (const host of this.hosts) host.receive(bytes);
  }

  /** Garbles all that shares the wire now. Each sender calls it as its bytes arrive, so no overlap is missed. */
  checkOverlaps(): void {
    if (this.spec.timing === 'instant') return;
    const { nowMs } = this.clock;
    const talkers: BoardLine[] = [];
    for (const line of this.boardLines.values()) if (line.sending && line.sending.startMs < nowMs) talkers.push(line);
    const { sending } = this.hostLine;
    const host = this.spec.halfDuplex && sending && sending.startMs < nowMs ? sending : undefined;
    const senders = [...talkers.map((line) => line.sending), host].filter((sender) => sender !== undefined);
    if (senders.length < 2 || senders.every((sender) => sender.garbled)) return;
    for (const sender of senders) sender.garbled = true;
    const requested = talkers.some((line) => line.disturbed);
    if (host && requested) this.blame.commandLost(undefined, this.devices, true);
    if (requested) for (const { device } of talkers) this.blame.replyStruck(this.faults.lastCommand, device);
    const names = talkers.map((line) => line.device.spec.id).join(' and ');
    const unasked = talkers.filter((line) => line.sending?.frame.unasked);
    if (unasked[0] && senders.length - unasked.length <= 1) {
      if (host && !requested) this.hostLine.crossings.strike(unasked[0].device);
      const parties = host ? `the host and ${names}` : names;
      this.note(
        `${parties} talked at once, and garbled each other, as ${unasked[0].device.spec.id} spoke unasked`,
        'unasked-collision',
      );
      return;
    }
    this.note(
      host
        ? `collision: the host talked over ${names} on a half-duplex bus, and both were garbled; wait for the reply before sending`
        : `collision: ${names} talked at once, and garbled each other; give each its own address, and wait for one reply before asking the next`,
      'collision',
      undefined,
      { requested },
    );
  }

  /** A command in the words of the board that it is for, or else of any family on the bus. */
  explainCommand(command: Uint8Array, target?: Device): string | undefined {
    const protocols = target ? [target.spec.model.protocol] : this.protocols;
    return protocols.map((protocol) => attempt(() => protocol.explainCommand(command))).find(Boolean);
  }

  reportFrame(from: Traffic['from'], devices: readonly Device[]): void {
    const { events } = this.world;
    if (!events.isHeard('frame')) return;
    const ids = devices.map(({ spec }) => spec.id);
    events.emit('frame', { bus: this.spec.name, from, devices: ids, command: this.faults.lastCommand });
  }

  reportCommand(bytes: Uint8Array, command: Uint8Array | undefined, target: Device | undefined): void {
    this.world.journal?.frame('host', this, target, bytes, command);
    if (this.world.events.isHeard('traffic'))
      this.report(bytes, undefined, command && this.explainCommand(command, target));
  }

  reportReply(bytes: Uint8Array, from: Device, command: Uint8Array | undefined): void {
    const { protocol } = from.spec.model;
    this.world.journal?.frame('board', this, from, bytes, command);
    if (this.world.events.isHeard('traffic'))
      this.report(
        bytes,
        from,
        attempt(() => protocol.explainReply(bytes, command)),
      );
  }

  private lineOf(device: Device): BoardLine {
    const line = this.boardLines.get(device) ?? new BoardLine(this, device);
    this.boardLines.set(device, line);
    return line;
  }

  private report(bytes: Uint8Array, device: Device | undefined, meaning: string | undefined): void {
    this.world.events.emit('traffic', {
      timeMs: this.clock.nowMs,
      bus: this.spec.name,
      from: device ? 'board' : 'host',
      device: device?.spec.id,
      bytes,
      meaning: typeof meaning === 'string' ? printable(meaning) : undefined,
    });
  }
}
