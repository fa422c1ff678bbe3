import type { FirmwareContext } from '../../board/board.js';

/** The most output that XOFF can hold back. */
const MAX_HELD_BYTES = 4096;

/** The controller's output, under XON/XOFF flow control. */
export class Transmitter {
  private queued: number[] = [];
  private flow: 'open' | 'held' | 'overflowed' = 'open';

  constructor(private readonly context: FirmwareContext) {}

  get held(): boolean {
    return this.flow !== 'open';
  }

  /** Queues bytes until `flush`, so that an echo and its reply travel as one frame. */
  write(bytes: Uint8Array): void {
    if (this.held && this.queued.length === 0)
      this.context.note('holds its output: the host sent XOFF; send XON (0x11)', 'output-held');
    const room = this.held ? MAX_HELD_BYTES - this.queued.length : bytes.length;
    this.queued.push(...bytes.subarray(0, room));
    if (bytes.length <= room || this.flow === 'overflowed') return;
    this.flow = 'overflowed';
    this.context.note(
      `is losing output: XOFF can hold back ${MAX_HELD_BYTES} bytes; send XON (0x11)`,
      'output-overrun',
    );
  }

  flush(): void {
    if (this.held || this.queued.length === 0) return;
    this.context.send(Uint8Array.from(this.queued));
    this.queued = [];
  }

  hold(): void {
    this.flush();
    if (this.flow === 'open') this.flow = 'held';
    this.context.holdOutput(true);
  }

  release(): void {
    this.flow = 'open';
    this.context.holdOutput(false);
  }
}
