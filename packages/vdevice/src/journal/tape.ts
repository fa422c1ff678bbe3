/** The columns that every row begins with. */
export const TIME = 0;
export const CHANNEL = 1;

/** A full tape drops this share of its rows at once, which costs less than a row at a time. */
const DROPPED_SHARE = 1 / 4;
/**
 * Room is made this often even while there is plenty. V8 throws away the optimised code of every caller when a branch is
 * first taken late, which would cost more than all the writing.
 */
const MAX_ROOM_ROWS = 256;
const NO_CELLS = new Float64Array(0);

/** A view of a row's numbers, which later rows overwrite, and the object that goes with it. */
export interface Row<Attached> {
  readonly cells: Float64Array;
  readonly attached: Attached | undefined;
}

/**
 * The newest rows of numbers, in one block of memory. Writing a row makes no object, so it leaves the garbage collector
 * no work. Rows are numbered from the first that was ever written.
 */
export class Tape<Attached = never> {
  cells: Float64Array = NO_CELLS;
  /** The oldest row that is kept. */
  first = 0;
  /** The next row to be written. */
  end = 0;
  private offset = 0;
  /** How many rows can be written with no further check. */
  private room = 0;
  /** By channel. */
  private readonly newestRows: number[] = [];
  /** The last dropped row of each channel. It holds until the channel's next row, however old it is. */
  private readonly standing = new Map<number, Row<Attached>>();
  private readonly attached = new Map<number, Attached>();

  /** `holdsState` is false where a row tells of one moment only. */
  constructor(
    readonly width: number,
    readonly capacity: number,
    private readonly holdsState: boolean,
  ) {}

  /** Returns where in `cells` the new row begins. The caller fills in its further columns. */
  append(timeMs: number, channel: number): number {
    if (this.room === 0) this.makeRoom();
    this.room--;
    const at = this.offset;
    this.cells[at + TIME] = timeMs;
    this.cells[at + CHANNEL] = channel;
    this.offset += this.width;
    this.newestRows[channel] = this.end++;
    return at;
  }

  cell(row: number, column: number): number {
    return this.cells[(row % this.capacity) * this.width + column] as number;
  }

  /** Keeps an object with the newest row, for what does not fit its numbers. */
  attach(attached: Attached): void {
    this.attached.set(this.end - 1, attached);
  }

  row(row: number): Row<Attached> {
    const at = (row % this.capacity) * this.width;
    return { cells: this.cells.subarray(at, at + this.width), attached: this.attached.get(row) };
  }

  /** The rows that are in force just before `end`, one for each channel that has one. */
  stateBefore(end: number): Row<Attached>[] {
    if (!this.holdsState) return [];
    const state = new Map(this.standing);
    for (const [channel, row] of this.lastRowsBefore(end)) state.set(channel, this.row(row));
    return [...state.values()];
  }

  dropUntil(first: number): void {
    if (this.holdsState) for (const [channel, row] of this.lastRowsBefore(first)) this.setAside(channel, row);
    for (const row of this.attached.keys()) {
      if (row >= first) break;
      this.attached.delete(row);
    }
    this.first = first;
  }

  /** A typed array is dear to make, so each channel keeps its own. */
  private setAside(channel: number, row: number): void {
    const cells = this.standing.get(channel)?.cells ?? new Float64Array(this.width);
    const at = (row % this.capacity) * this.width;
    for (let column = 0; column < this.width; column++) cells[column] = this.cells[at + column] as number;
    this.standing.set(channel, { cells, attached: this.attached.get(row) });
  }

  private makeRoom(): void {
    const { capacity, end } = this;
    // The block is claimed with the first row. The system gives it memory only as it fills.
    if (this.cells === NO_CELLS) this.cells = new Float64Array(this.width * capacity);
    if (end - this.first === capacity) this.dropUntil(this.first + Math.ceil(capacity * DROPPED_SHARE));
    this.offset = (end % capacity) * this.width;
    this.room = Math.min(MAX_ROOM_ROWS, capacity - (end % capacity), capacity - (end - this.first));
  }

  /** By channel. It looks back only until it has seen every channel that may be there. */
  private lastRowsBefore(end: number): Map<number, number> {
    const found = new Map<number, number>();
    const wanted = this.newestRows.filter((row) => row >= this.first).length;
    for (let row = end - 1; row >= this.first && found.size < wanted; row--) {
      const channel = this.cell(row, CHANNEL) | 0;
      if (!found.has(channel)) found.set(channel, row);
    }
    return found;
  }
}
