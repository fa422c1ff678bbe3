import type { Frame, PathPoint } from '@vbus/control-api';
import type { Simulation } from '@vbus/vdevice';
import { type AxisName, type OutputName, Recorder, type Span } from './recorder.js';
import { hundredths, isMoving, type Sample, sampleAt, subdivide } from './subdivide.js';

export interface Plot {
  readonly x: AxisName;
  readonly y: AxisName;
  readonly pen?: OutputName;
}

type Place = readonly [x: number, y: number];

/** A line strays from the true path by a quarter of a step, or on a very long curve by this share of its length. */
const TOLERANCE_STEPS = 0.25;
const TOLERANCE_SHARE = 2e-6;
/** A motor that halts falls back to its last whole step, which is no break in the path. */
const JUMP_STEPS = 2;
const POINTS_PER_FRAME = 1000;

function placeOf({ axes: [x, y] }: Sample): Place {
  return [x?.physical ?? 0, y?.physical ?? 0];
}

function distance(from: Place | PathPoint, to: Place): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

function offChord(from: Place, [x, y]: Place, to: Place): number {
  const area = (x - from[0]) * (to[1] - from[1]) - (y - from[1]) * (to[0] - from[0]);
  return area === 0 ? 0 : Math.abs(area) / distance(from, to);
}

/** The path of two carriages, from their formulas. It comes out the same however the clock runs. */
export class PathTracer {
  private readonly recorder: Recorder;
  private last: PathPoint | undefined;

  constructor(
    simulation: Simulation,
    private readonly plot: Plot,
  ) {
    this.recorder = new Recorder(simulation, [plot.x, plot.y], plot.pen);
  }

  /** The points since the last call, or the first of them if there are very many. */
  take(): Frame['path'] {
    const points: PathPoint[] = [];
    const droppedMs = this.recorder.drain((span) => {
      points.push(...this.trace(span));
      this.last = points.at(-1) ?? this.last;
      return points.length < POINTS_PER_FRAME;
    });
    return points.length > 0 ? { x: this.plot.x, y: this.plot.y, points, droppedMs } : undefined;
  }

  close(): void {
    this.recorder.close();
  }

  private trace(span: Span): PathPoint[] {
    const point = ([x, y]: Place, how: PathPoint[2]): PathPoint => [hundredths(x), hundredths(y), how];
    const start = placeOf(sampleAt(span, span.fromMs));
    const jumped = !this.last || span.afterBreak || distance(this.last, start) > JUMP_STEPS;
    const points = jumped ? [point(start, 'jump')] : [];
    const length = isMoving(span) ? distance(start, placeOf(sampleAt(span, span.toMs))) : 0;
    if (length === 0) return points;
    const tolerance = Math.max(TOLERANCE_STEPS, length * TOLERANCE_SHARE);
    const samples = subdivide(
      span,
      (from, probe, to) => offChord(placeOf(from), placeOf(probe), placeOf(to)) <= tolerance,
    );
    return [...points, ...samples.map((sample) => point(placeOf(sample), span.penDown ? 'down' : 'up'))];
  }
}
