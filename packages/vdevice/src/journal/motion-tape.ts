import { formulaOf, Pieces, type Trajectory } from '@vbus/core-motion';
import type { KeptSegment } from './entries.js';
import { Tape, TIME } from './tape.js';

/** Takes down an axis's present segment. */
export interface SegmentSink {
  /**
   * The parts of a segment whose carriage goes by the counter. At rest, `offset` is the counter.
   * The carriage waits at `physical` while the motor turns through the signed steps of `slack`.
   */
  plain(
    trajectory: Trajectory | undefined,
    startMs: number,
    offset: number,
    carriageOffset: number,
    carriageScale: number,
    slack: number,
    physical: number,
    lost: number,
  ): void;
  whole(segment: KeptSegment): void;
}

const START_MS = 2;
/** Copied pieces are taken to start at 0, so this includes their start. */
const OFFSET = 3;
const CARRIAGE_OFFSET = 4;
const CARRIAGE_SCALE = 5;
const LOST = 6;
const SLACK = 7;
/** How many pieces the row holds, or one of the three below. */
const SHAPE = 8;
const PHYSICAL = 9;
/** Three numbers for each piece: its seconds, velocity and acceleration. */
const PIECES = 10;
const MAX_PIECES = 3;
const WIDTH = PIECES + 3 * MAX_PIECES;

const AT_REST = -1;
const KEPT_TRAJECTORY = -2;
const KEPT_SEGMENT = -3;

/**
 * The newest segments of every axis. A trapezoid is copied as numbers: to keep its objects alive would cost the garbage
 * collector more than the move costs the simulation.
 */
export class MotionTape extends Tape<Trajectory | KeptSegment> implements SegmentSink {
  private timeMs = 0;
  private channel = 0;

  constructor(capacity: number) {
    super(WIDTH, capacity, true);
  }

  /** The sink for a segment that an axis begins at this time. */
  sinkFor(timeMs: number, channel: number): SegmentSink {
    this.timeMs = timeMs;
    this.channel = channel;
    return this;
  }

  plain(
    trajectory: Trajectory | undefined,
    startMs: number,
    offset: number,
    carriageOffset: number,
    carriageScale: number,
    slack: number,
    physical: number,
    lost: number,
  ): void {
    const at = this.append(this.timeMs, this.channel);
    const { cells } = this;
    cells[at + START_MS] = startMs;
    cells[at + OFFSET] = offset;
    cells[at + CARRIAGE_OFFSET] = carriageOffset;
    cells[at + CARRIAGE_SCALE] = carriageScale;
    cells[at + PHYSICAL] = physical;
    cells[at + LOST] = lost;
    cells[at + SLACK] = slack;
    if (trajectory === undefined) cells[at + SHAPE] = AT_REST;
    else if (
      trajectory instanceof Pieces &&
      trajectory.count <= MAX_PIECES &&
      trajectory.copyRates(cells, at + PIECES)
    ) {
      cells[at + SHAPE] = trajectory.count;
      cells[at + OFFSET] = offset + trajectory.from;
    } else {
      cells[at + SHAPE] = KEPT_TRAJECTORY;
      this.attach(trajectory);
    }
  }

  whole(segment: KeptSegment): void {
    const at = this.append(this.timeMs, this.channel);
    this.cells[at + SHAPE] = KEPT_SEGMENT;
    this.attach(segment);
  }
}

function copiedTrajectory(cell: (column: number) => number): Trajectory {
  const pieces = new Pieces(0);
  for (let column = PIECES; column < PIECES + 3 * cell(SHAPE); column += 3)
    pieces.append(cell(column), cell(column + 1), cell(column + 2));
  return pieces;
}

/** A row's segment, and when it comes to rest if nothing interrupts it. */
export function segmentOf(
  cells: Float64Array,
  attached: Trajectory | KeptSegment | undefined,
): [segment: KeptSegment, endMs?: number] {
  const cell = (column: number): number => cells[column] as number;
  const shape = cell(SHAPE);
  if (shape === KEPT_SEGMENT) return [{ ...(attached as KeptSegment), startMs: cell(TIME) }];
  const [startMs, offset] = [cell(START_MS), cell(OFFSET)];
  const trajectory =
    shape === AT_REST ? undefined : shape === KEPT_TRAJECTORY ? (attached as Trajectory) : copiedTrajectory(cell);
  const scale = cell(CARRIAGE_SCALE);
  const bound = cell(SLACK) === 0 ? undefined : { [cell(SLACK) > 0 ? 'min' : 'max']: cell(PHYSICAL) };
  const segment = {
    startMs: cell(TIME),
    moving: trajectory !== undefined,
    counter: trajectory ? { startMs, offset, formula: formulaOf(trajectory, (cell(TIME) - startMs) / 1000) } : offset,
    carriage: { offset: cell(CARRIAGE_OFFSET), scale, ...bound },
    lost: cell(LOST),
  };
  const endMs = startMs + 1000 * (trajectory?.durationSeconds ?? Number.POSITIVE_INFINITY);
  return Number.isFinite(endMs) ? [segment, Math.max(endMs, segment.startMs)] : [segment];
}
