import type { Timer } from '../clock/clock.js';
import type { Device } from '../device/device.js';
import { joinBytes } from '../text/bytes.js';
import { type Cut, Cutter } from './cutter.js';
import { ByteQueue } from './queue.js';
import { flipOneBit, garble } from './signal.js';
import { explainSilence, explainUnfinished } from './silence.js';
import type { Wire } from './wire.js';

/** The speed at which a host sent, and an earlier one that counts too because the change cannot be timed. */
export interface HostSpeed {
  readonly baudRate?: number | undefined;
  readonly alsoHeardAt?: number | undefined;
}

interface Piece extends Cut {
  readonly speed: HostSpeed;
}

const MAX_BACKLOG_BYTES = 65_536;
/** Once a flood has overrun the backlog, only its newest bytes are kept, so that the bus recovers quickly. */
const OVERRUN_BACKLOG_BYTES = 512;
const UNFINISHED_NOTE_MS = 1000;

/** The direction from the host to the boards. */
export class HostLine {
  /** The bytes on the wire now. */
  sending: { readonly startMs: number; garbled: boolean } | undefined;
  drainedAtMs = 0;
  private readonly cutter: Cutter;
  private readonly backlog = new ByteQueue<Piece>();
  private busy = false;
  private overrun = false;
  private reminder: Timer | undefined;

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
    const kept = new Uint8Array(overflows ? bytes.subarray(-OVERRUN_BACKLOG_BYTES) : bytes);
    for (const { bytes, command, tail } of this.cutter.cut(kept)) this.backlog.push({ bytes, command, tail, speed });
    const freeAtMs = overflows ? 0 : this.drainedAtMs;
    this.drainedAtMs = Math.max(freeAtMs, this.wire.clock.nowMs) + kept.length * this.wire.byteTimeMs(speed.baudRate);
    this.reminder?.cancel();
    if (!this.busy) this.sendNext();
  }

  private sendNext(): void {
    const { clock } = this.wire;
    const piece = this.backlog.shift();
    this.busy = piece !== undefined;
    if (piece) {
      this.sending = { startMs: clock.nowMs, garbled: false };
      clock.lastAt(clock.nowMs + this.durationMs(piece.bytes, piece), () => this.arrive(piece));
      return;
    }
    this.overrun = false;
    const { unfinished } = this.cutter;
    if (unfinished.length > 0)
      this.reminder = clock.after(UNFINISHED_NOTE_MS, () => explainUnfinished(this.wire, unfinished));
  }

  private durationMs(bytes: Uint8Array, { speed }: Piece): number {
    return bytes.length * this.wire.byteTimeMs(speed.baudRate);
  }

  private arrive(piece: Piece): void {
    const { wire } = this;
    const { command, speed, tail } = piece;
    wire.checkOverlaps();
    const garbled = this.sending?.garbled ?? false;
    this.sending = undefined;

    const sent = tail.length > 0 ? joinBytes(piece.bytes, tail) : piece.bytes;
    let listeners = wire.devices.filter((device) => wire.hears(device, speed));
    let bytes = garbled ? garble(piece.bytes, wire.random) : piece.bytes;
    const addressed = command ? wire.devices.filter((device) => device.isAddressedBy(command)) : [];
    wire.reportCommand(sent, command, addressed[0]);
    if (command && !garbled) explainSilence(wire, command, speed, addressed, listeners);

    const { faults } = wire;
    if (faults.echoes(command ?? sent)) wire.echo(sent);
    if (command) {
      faults.lastCommand = command;
      const lost = faults.strike('lost-command', addressed);
      if (lost) listeners = lost.device ? listeners.filter((device) => device.spec.id !== lost.device) : [];
      else if (faults.strike('corrupt-command', addressed)) bytes = flipOneBit(bytes, wire.random);
    }
    for (const device of listeners) device.receive(bytes);
    if (command) faults.trigger(addressed);

    if (tail.length === 0) this.sendNext();
    else wire.clock.lastAt(wire.clock.nowMs + this.durationMs(tail, piece), () => this.arriveTail(tail, listeners));
  }

  private arriveTail(tail: Uint8Array, listeners: readonly Device[]): void {
    for (const device of listeners) device.receive(tail);
    this.sendNext();
  }
}
