import type { Timer } from '../clock/clock.js';
import type { Device } from '../device/device.js';
import { joinBytes } from '../text/bytes.js';
import { ByteQueue } from './queue.js';
import { flipOneBit, garble } from './signal.js';
import type { Wire } from './wire.js';

interface Frame {
  readonly bytes: Uint8Array;
  readonly baudRate: number;
  readonly earliestMs: number;
  /** The last command before the board sent this, which a later one may overtake on the wire. */
  readonly command: Uint8Array | undefined;
  readonly lost: boolean;
  /** No host could know that it was coming. */
  readonly unasked: boolean;
  /** The pause after each part of a split delivery. */
  readonly gapMs: number | undefined;
}

interface Transmission {
  readonly frame: Frame;
  /** Infinite while flow control holds the frame off the wire. */
  startMs: number;
  /** What the host has got so far. */
  received: Uint8Array;
  garbled: boolean;
}

const MAX_BACKLOG_BYTES = 4096;
const DEFAULT_DELAY_MS = 100;
const DEFAULT_GAP_MS = 5;
const MAX_NOISE_BYTES = 3;
const MAX_SPLIT_BYTES = 4;
const NOTHING = new Uint8Array(0);

/** One board's transmitter. */
export class BoardLine {
  /** The frame on the wire, or the one whose turn is next. */
  sending: Transmission | undefined;
  /** What faults have done to the frames since the line was last idle. */
  private readonly harm = { late: false, damaged: false };
  private readonly backlog = new ByteQueue<Frame>();
  private timer: Timer | undefined;
  private overrun = false;
  private held = false;

  constructor(
    private readonly wire: Wire,
    readonly device: Device,
  ) {}

  /** Whether a fault can have made the host talk over this line. Damage misleads only a host that has read some. */
  get disturbed(): boolean {
    return this.harm.late || (this.harm.damaged && (this.sending?.received.length ?? 0) > 0);
  }

  send(frame: Uint8Array, delayMs: number): void {
    const { wire, device } = this;
    if (this.backlog.byteCount > MAX_BACKLOG_BYTES) {
      if (!this.overrun)
        device.note(
          `dropped output: it is over ${MAX_BACKLOG_BYTES} bytes ahead of the wire; have it send less often`,
          'output-overrun',
        );
      this.overrun = true;
      return;
    }
    const { faults, random } = wire;
    const from = [device];
    wire.reportFrame('board', from);
    const lost = faults.strike('lost-reply', from) !== undefined;
    let bytes = faults.strike('corrupt-reply', from) ? flipOneBit(frame, random) : frame;
    if (faults.strike('noise', from))
      bytes = joinBytes(garble(new Uint8Array(1 + random.below(MAX_NOISE_BYTES)), random), bytes);
    const delay = faults.strike('delay', from);
    const split = faults.strike('split', from);
    const late = delay !== undefined || split !== undefined;
    const damaged = bytes !== frame;
    // What a board sends as it gets its power back is unasked too.
    const unasked = device.condition === 'off' || device.spec.model.protocol.unasked?.includes(frame) === true;
    if (lost || damaged || late) wire.blame.replyStruck(faults.lastCommand, device, !lost && !damaged);
    const { harm, sending } = this;
    harm.late = late || wire.blame.isMisled(device) || (harm.late && sending !== undefined);
    harm.damaged = damaged || (harm.damaged && sending !== undefined);
    const waitMs = (wire.spec.timing === 'instant' ? 0 : delayMs) + (delay ? (delay.delayMs ?? DEFAULT_DELAY_MS) : 0);
    const gapMs = split && (split.delayMs ?? DEFAULT_GAP_MS);
    const earliestMs = wire.clock.nowMs + waitMs;
    this.backlog.push({
      bytes,
      baudRate: device.baudRate,
      earliestMs,
      command: faults.lastCommand,
      lost,
      unasked,
      gapMs,
    });
    if (!this.sending) this.sendNext();
  }

  hold(): void {
    // With no wire time, what was sent has arrived.
    if (this.wire.spec.timing === 'instant') return;
    this.held = true;
    this.timer?.cancel();
    if (this.sending) this.sending.startMs = Number.POSITIVE_INFINITY;
  }

  /** Goes on from the first byte that the host has not got. */
  release(): void {
    if (!this.held) return;
    this.held = false;
    if (this.sending) this.begin(this.sending);
  }

  stop(): void {
    this.held = false;
    this.timer?.cancel();
    this.backlog.clear();
    this.sending = undefined;
  }

  private sendNext(): void {
    const frame = this.backlog.shift();
    this.sending = frame && { frame, startMs: Number.POSITIVE_INFINITY, received: NOTHING, garbled: false };
    if (!this.sending) this.overrun = false;
    else if (!this.held) this.begin(this.sending);
  }

  private begin(transmission: Transmission): void {
    transmission.startMs = Math.max(this.wire.clock.nowMs, transmission.frame.earliestMs);
    this.sendPart(transmission, transmission.startMs);
  }

  private sendPart(transmission: Transmission, fromMs: number): void {
    const { wire } = this;
    const { frame, received } = transmission;
    const whole = frame.gapMs === undefined ? frame.bytes.length : 1 + wire.random.below(MAX_SPLIT_BYTES);
    const part = frame.bytes.slice(received.length, received.length + (wire.spec.timing === 'byte' ? 1 : whole));
    const dueMs = fromMs + part.length * wire.byteTimeMs(frame.baudRate);
    this.timer = wire.clock.at(dueMs, () => this.arrive(transmission, part));
  }

  private arrive(transmission: Transmission, part: Uint8Array): void {
    const { wire, device } = this;
    const { frame } = transmission;
    wire.checkOverlaps();
    const bytes = transmission.garbled ? garble(part, wire.random) : part;
    const received = transmission.received.length === 0 ? bytes : joinBytes(transmission.received, bytes);
    transmission.received = received;
    const complete = received.length === frame.bytes.length;
    if (complete) this.sendNext();
    else this.sendPart(transmission, wire.clock.nowMs + (frame.gapMs ?? 0));
    if (frame.lost) return;
    if (complete) wire.blame.replyArrived(frame.command);
    if (complete) wire.reportReply(received, device, frame.command);
    wire.deliver(device, bytes, frame.baudRate, complete ? received : undefined);
  }
}
