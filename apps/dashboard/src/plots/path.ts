import { type Segment, sampleSegment } from '@vbus/vdevice/journal';
import type { Past } from '../past/past.js';
import { indexAt, type Series } from '../past/series.js';
import type { Plot } from '../session/plot.js';

type Place = readonly [x: number, y: number];

/** The two carriages, and how they came here. */
export type PathPoint = readonly [x: number, y: number, how: 'down' | 'up' | 'jump'];

export const MAX_POINTS = 50_000;
/** A chord strays from the path by at most this many steps, or this share of its length. */
const TOLERANCE_STEPS = 0.25;
const TOLERANCE_SHARE = 4e-3;
/** A motor that halts falls back to its last whole step, which is no break in the path. */
const JUMP_STEPS = 2;
const MAX_DEPTH = 8;
/** An S-shaped curve crosses its chord in the middle, so the quarters are tried too. */
const PROBES = [0.5, 0.25, 0.75];

function distance(from: Place | PathPoint, to: Place): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** The path of two carriages, from their segments. It goes on from where it was. */
export class Path {
  points: PathPoint[] = [];
  /** Whether its beginning is left out. */
  isCut = false;
  private readonly axes: readonly Series<Segment>[];
  private readonly pen: ReturnType<Past['pin']> | undefined;
  private untilMs: number;

  constructor(
    private readonly past: Past,
    { x, y, pen }: Plot,
    fromMs: number,
  ) {
    this.axes = [x, y].map(({ device, axis }) => past.axis(device, axis));
    this.pen = pen && past.pin(pen.device, 'output', pen.output);
    this.untilMs = fromMs;
  }

  update(): readonly PathPoint[] {
    const sources = this.pen ? [...this.axes, this.pen] : this.axes;
    do {
      const fromMs = this.untilMs;
      const changesMs = sources.flatMap(({ steps }) => steps[indexAt(steps, fromMs) + 1]?.timeMs ?? []);
      this.untilMs = Math.max(fromMs, Math.min(this.past.untilMs, ...changesMs));
      this.trace(fromMs, this.untilMs);
    } while (this.untilMs < this.past.untilMs);
    this.isCut ||= this.points.length > MAX_POINTS;
    if (this.points.length > MAX_POINTS) this.points = this.points.slice(-MAX_POINTS);
    return this.points;
  }

  private trace(fromMs: number, toMs: number): void {
    const [x, y] = this.axes.map((series) => series.at(fromMs));
    if (!x || !y) return;
    const placeAt = (timeMs: number): Place => [sampleSegment(x, timeMs).physical, sampleSegment(y, timeMs).physical];
    const [start, last] = [placeAt(fromMs), this.points.at(-1)];
    if (!last || distance(last, start) > JUMP_STEPS) this.points.push([...start, 'jump']);
    const how = this.pen?.at(fromMs)?.value === 0 ? 'up' : 'down';
    const follow = (startMs: number, endMs: number, depth: number): void => {
      const [from, to] = [placeAt(startMs), placeAt(endMs)];
      const length = distance(from, to);
      if (length === 0) return;
      const isNear = (share: number): boolean => {
        const probe = placeAt(startMs + (endMs - startMs) * share);
        const area = (probe[0] - from[0]) * (to[1] - from[1]) - (probe[1] - from[1]) * (to[0] - from[0]);
        return Math.abs(area) / length <= Math.max(TOLERANCE_STEPS, length * TOLERANCE_SHARE);
      };
      if (depth === MAX_DEPTH || PROBES.every(isNear)) this.points.push([...to, how]);
      else
        for (const [a, b] of [
          [startMs, (startMs + endMs) / 2],
          [(startMs + endMs) / 2, endMs],
        ] as const)
          follow(a, b, depth + 1);
    };
    follow(fromMs, toMs, 0);
  }
}
