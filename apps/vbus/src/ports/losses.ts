import type { Line } from './port.js';

const REASONS = {
  absent: 'no program has the port open. Open it before the reply is due, and keep it open',
  overrun: 'the client does not read, and its buffer is full. Read the replies, even those you do not need',
};
const KINDS = { absent: 'port-closed', overrun: 'port-not-read' } as const;

/** Counts dropped output. A run of losses gets one note at its start and one, with the total, at its end. */
export class Losses {
  private run: { reason: keyof typeof REASONS; firstBytes: number; totalBytes: number } | undefined;

  /** `reasons` replaces the usual words, where a kind of port has a remedy of its own. */
  constructor(
    private readonly line: Line,
    private readonly reasons: Partial<typeof REASONS> = {},
  ) {}

  drop(reason: keyof typeof REASONS, byteCount: number): void {
    if (this.run?.reason === reason) {
      this.run.totalBytes += byteCount;
      return;
    }
    this.end();
    this.run = { reason, firstBytes: byteCount, totalBytes: byteCount };
    this.line.note(
      `dropped ${byteCount} ${byteCount === 1 ? 'byte' : 'bytes'} from the boards: ${this.reasons[reason] ?? REASONS[reason]}`,
      KINDS[reason],
    );
  }

  /** Whether output is being dropped. */
  get ongoing(): boolean {
    return this.run !== undefined;
  }

  /** A client is there and has caught up. To end a run any sooner would give a slow reader a note for each reply. */
  end(): void {
    const { run } = this;
    this.run = undefined;
    if (run && run.totalBytes > run.firstBytes) {
      const cause = run.reason === 'absent' ? 'no program had the port open' : 'the client did not read';
      this.line.note(`dropped ${run.totalBytes} bytes in all while ${cause}`, KINDS[run.reason]);
    }
  }
}
