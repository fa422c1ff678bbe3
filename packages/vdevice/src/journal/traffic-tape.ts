import { Tape } from './tape.js';

const START = 2;
const LENGTH = 3;
const WIDTH = 4;
/** Room for the bytes of an average frame, with those of its command. */
const BYTES_PER_ROW = 32;
/** A longer frame is kept in several rows. */
export const MAX_ROW_BYTES = 255;
const NOTHING = new Uint8Array(0);

export interface KeptFrame {
  readonly bytes: Uint8Array;
  /** The whole command that these bytes complete or answer. Empty where there is none. */
  readonly command: Uint8Array;
}

/** The newest frames, as they were on the wire. Their meaning is worked out only when somebody reads them. */
export class TrafficTape extends Tape {
  private bytes: Uint8Array = NOTHING;
  /** How many bytes have ever been added, with those of commands. */
  written = 0;

  constructor(capacity: number) {
    super(WIDTH, capacity, false);
  }

  add(timeMs: number, channel: number, bytes: Uint8Array, command: Uint8Array = NOTHING): void {
    if (this.bytes === NOTHING) this.bytes = new Uint8Array(this.capacity * BYTES_PER_ROW);
    let rest = bytes;
    for (; rest.length > MAX_ROW_BYTES; rest = rest.subarray(MAX_ROW_BYTES))
      this.addRow(timeMs, channel, rest.subarray(0, MAX_ROW_BYTES), NOTHING);
    this.addRow(timeMs, channel, rest, command.length > 4 * MAX_ROW_BYTES ? NOTHING : command);
  }

  frame(row: number): KeptFrame {
    const start = this.cell(row, START);
    const end = row + 1 < this.end ? this.cell(row + 1, START) : this.written;
    const both = new Uint8Array(end - start);
    for (let index = 0; index < both.length; index++)
      both[index] = this.bytes[(start + index) % this.bytes.length] as number;
    const length = this.cell(row, LENGTH);
    return { bytes: both.subarray(0, length), command: both.subarray(length) };
  }

  private addRow(timeMs: number, channel: number, bytes: Uint8Array, command: Uint8Array): void {
    const at = this.append(timeMs, channel);
    this.cells[at + START] = this.written;
    this.cells[at + LENGTH] = bytes.length;
    this.write(bytes);
    this.write(command);
    while (this.written - this.cell(this.first, START) > this.bytes.length) this.dropUntil(this.first + 1);
  }

  private write(source: Uint8Array): void {
    const { bytes } = this;
    let at = this.written % bytes.length;
    for (let index = 0; index < source.length; index++) {
      bytes[at] = source[index] as number;
      if (++at === bytes.length) at = 0;
    }
    this.written += source.length;
  }
}
