import type { Timer } from '../clock/clock.js';
import type { Device } from '../device/device.js';
import { joinBytes } from '../text/bytes.js';
import { Crossings } from './crossings.js';
import { type Cut, Cutter } from './cutter.js';
import { bitsPerByte, type Framing, framingName, reachesBoard } from './framing.js';
import { ByteQueue } from './queue.js';
import { BITS_PER_BYTE, flipOneBit, garble } from './signal.js';
import { explainEndedBySilence, explainMisframed, explainSilence, explainUnfinished } from './silence.js';
import type { Wire } from './wire.js';

/** The speed at which a host sent, and an earlier one that counts too because the change cannot be timed. */
export interface HostSpeed {
  readonly baudRate?: number | undefined;
  readonly alsoHeardAt?: number | undefined;
  /** Default: 8N1. */
  readonly framing?: Framing | undefined;
}

interface Piece extends Cut {
  readonly speed: HostSpeed;
}

/** A frame that has arrived, and that silence will end unless more follows. */
interface OpenFrame {
  readonly bytes: Uint8Array;
  readonly speed: HostSpeed;
  readonly isCommand: boolean;
  /** How many frames the boards had sent before it. */
  readonly replies: number;
}

const MAX_BACKLOG_BYTES = 65_536;
/** Once a flood has overrun the backlog, only its newest bytes are kept, so that the bus recovers quickly. */
const OVERRUN_BACKLOG_BYTES = 512;
const UNFINISHED_NOTE_MS = 1000;
/** Sums of byte times are off by less than this share of a byte. */
const ROUNDING_BYTES = 1e-3;

/** The direction from the host to the boards. */
export class HostLine {
  /** The bytes on the wire now. */
  sending: { readonly startMs: number; garbled: boolean } | undefined;
  drainedAtMs = 0;
  readonly crossings = new Crossings();
  private cutter: Cutter;
  private readonly backlog = new ByteQueue<Piece>();
  private busy = false;
  private overrun = false;
  private reminder: Timer | undefined;
  /** Of the latest write. */
  private byteTimeMs = 0;
  /** The framing that spoilt a byte of the command on the wire. Boards get no more of that command. */
  private misframed: Framing | undefined;
  private open: OpenFrame | undefined;
  private readonly drainWaiters = new Set<() => void>();

  constructor(private readonly wire: Wire) {
    this.cutter = new Cutter(wire.protocols);
  }

  write(bytes: Uint8Array, speed: HostSpeed): void {
    // With no wire time a write is taken in at once, whatever its size.
    const waiting = this.backlog.byteCount + (this.wire.spec.timing === 'instant' ? 0 : bytes.length);
    const overflows = waiting > (this.overrun ? OVERRUN_BACKLOG_BYTES : MAX_BACKLOG_BYTES);
    if (overflows) {
      if (!this.overrun)
        this.wire.note(
          `dropped input: the host is over ${MAX_BACKLOG_BYTES} bytes ahead of the wire; wait for each reply before sending more`,
          'input-overrun',
        );
      this.overrun = true;
      this.backlog.clear();
    }
    this.pause(this.wire.clock.nowMs - this.drainedAtMs);
    const kept = new Uint8Array(overflows ? bytes.subarray(-OVERRUN_BACKLOG_BYTES) : bytes);
    for (const { bytes, command, open, tail } of this.cutter.cut(kept))
      this.backlog.push({ bytes, command, open, tail, speed });
    const freeAtMs = overflows ? 0 : this.drainedAtMs;
    this.byteTimeMs = this.durationMs(1, speed);
    this.drainedAtMs = Math.max(freeAtMs, this.wire.clock.nowMs) + kept.length * this.byteTimeMs;
    this.reminder?.cancel();
    this.reminder = undefined;
    if (!this.busy) this.sendNext();
  }

  get unsentBytes(): number {
    if (!this.busy || this.byteTimeMs === 0) return 0;
    return Math.max(Math.ceil((this.drainedAtMs - this.wire.clock.nowMs) / this.byteTimeMs - ROUNDING_BYTES), 0);
  }

  whenDrained(run: () => void): () => void {
    if (this.busy) this.drainWaiters.add(run);
    else run();
    return () => this.drainWaiters.delete(run);
  }

  /** For when the wire is idle, or this line is done with. */
  endDrains(): void {
    const waiters = [...this.drainWaiters];
    this.drainWaiters.clear();
    for (const run of waiters) run();
  }

  discardUnsent(keptBytes: number): number {
    const { unsentBytes } = this;
    if (unsentBytes <= keptBytes) return 0;
    const pieces: Piece[] = [];
    for (let piece = this.backlog.shift(); piece; piece = this.backlog.shift()) pieces.push(piece);
    let discardedBytes = 0;
    for (let last = pieces.at(-1); last; last = pieces.at(-1)) {
      const byteCount = last.bytes.length + last.tail.length;
      if (unsentBytes - discardedBytes - byteCount < keptBytes) break;
      pieces.pop();
      discardedBytes += byteCount;
      this.drainedAtMs -= this.durationMs(byteCount, last.speed);
    }
    for (const piece of pieces) this.backlog.push(piece);
    if (discardedBytes > 0) this.cutter = new Cutter(this.wire.protocols);
    return discardedBytes;
  }

  /** Notes the command that waits for its end, if there is one that has had no note. */
  noteUnfinished(): void {
    if (!this.reminder) return;
    this.reminder.cancel();
    this.reminder = undefined;
    const { wire, cutter, open, misframed } = this;
    // A board that has answered found a command in the bytes, whatever its protocol says of them.
    if (open && (open.isCommand || open.replies !== wire.replies)) return;
    if (open && cutter.endsOnSilence && !misframed) explainEndedBySilence(wire, open.bytes, open.speed);
    else explainUnfinished(wire, cutter.unfinished, misframed);
  }

  private pause(pauseMs: number): void {
    if (this.cutter.endsFrame(pauseMs)) {
      this.noteUnfinished();
      this.misframed = undefined;
    }
    this.cutter.pause(pauseMs);
  }

  /**
   * The command that a piece completes. A frame that only silence will end counts as one as soon as a board would take
   * it, since faults must strike before the boards hear it.
   */
  private commandOf({ command, open: bytes, speed }: Piece): Uint8Array | undefined {
    const { wire } = this;
    const isCommand =
      bytes !== undefined &&
      this.backlog.byteCount === 0 &&
      wire.devices.some(
        (device) =>
          device.spec.model.protocol.silenceMs !== undefined &&
          wire.explainCommand(bytes, device) !== undefined &&
          device.isAddressedBy(bytes),
      );
    this.open = bytes && { bytes, speed, isCommand, replies: wire.replies };
    return isCommand ? bytes : command;
  }

  private sendNext(): void {
    const { clock } = this.wire;
    const piece = this.backlog.shift();
    this.busy = piece !== undefined;
    if (piece) {
      this.sending = { startMs: clock.nowMs, garbled: false };
      clock.lastAt(clock.nowMs + this.durationMs(piece.bytes.length, piece.speed), () => this.arrive(piece));
      return;
    }
    this.overrun = false;
    if (this.cutter.unfinished.length > 0) this.reminder = clock.after(UNFINISHED_NOTE_MS, () => this.noteUnfinished());
    if (this.drainWaiters.size > 0) this.endDrains();
  }

  private durationMs(byteCount: number, { baudRate, framing }: HostSpeed): number {
    const durationMs = byteCount * this.wire.byteTimeMs(baudRate);
    return framing ? (durationMs * bitsPerByte(framing)) / BITS_PER_BYTE : durationMs;
  }

  /** The framing that keeps a piece from the boards, if any does. */
  private checkFraming({ bytes, command, speed: { framing } }: Piece): Framing | undefined {
    const isSpoilt = framing && this.misframed && framingName(framing) === framingName(this.misframed);
    const misframed = framing && (isSpoilt || !reachesBoard(bytes, framing)) ? framing : undefined;
    this.misframed = command ? undefined : misframed;
    return misframed;
  }

  private arrive(piece: Piece): void {
    const { wire } = this;
    const { speed, tail } = piece;
    const command = this.commandOf(piece);
    wire.checkOverlaps();
    const garbled = this.sending?.garbled ?? false;
    this.sending = undefined;

    const sent = tail.length > 0 ? joinBytes(piece.bytes, tail) : piece.bytes;
    const misframed = this.checkFraming(piece);
    let listeners = misframed ? [] : wire.devices.filter((device) => wire.hears(device, speed));
    let bytes = garbled ? garble(piece.bytes, wire.random) : piece.bytes;
    const addressed = command ? wire.devices.filter((device) => device.isAddressedBy(command)) : [];
    wire.reportCommand(sent, command, addressed[0]);
    if (command && misframed) explainMisframed(wire, command, misframed, addressed);
    else if (command && !garbled) explainSilence(wire, command, speed, addressed, listeners);

    const { faults, blame } = wire;
    if (faults.echoes(command ?? sent)) wire.echo(sent);
    if (command) {
      faults.lastCommand = command;
      wire.reportFrame('host', addressed);
      blame.commandArrives(command, garbled);
      this.crossings.commandArrives(command, addressed[0]);
      const lost = faults.strike('lost-command', addressed);
      if (lost) {
        const misses = (device: Device): boolean => !lost.device || device.spec.id === lost.device;
        blame.commandLost(command, listeners.filter(misses), piece.bytes.length < command.length);
        listeners = listeners.filter((device) => !misses(device));
      } else if (faults.strike('corrupt-command', addressed)) {
        bytes = flipOneBit(bytes, wire.random);
        blame.commandDamaged(command, piece.bytes, bytes);
      }
    }
    for (const device of listeners) device.receive(bytes);
    if (command) blame.commandEnds();
    if (command) faults.trigger(addressed);

    if (tail.length === 0) this.sendNext();
    else {
      const tailListeners = speed.framing && !reachesBoard(tail, speed.framing) ? [] : listeners;
      wire.clock.lastAt(wire.clock.nowMs + this.durationMs(tail.length, speed), () =>
        this.arriveTail(tail, tailListeners),
      );
    }
  }

  private arriveTail(tail: Uint8Array, listeners: readonly Device[]): void {
    for (const device of listeners) device.receive(tail);
    this.sendNext();
  }
}
