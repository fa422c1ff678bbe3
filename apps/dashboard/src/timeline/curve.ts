interface Column {
  readonly x: number;
  readonly first: number;
  low: number;
  high: number;
  last: number;
  lastX: number;
}

/** Samples of a value from left to right. Those within one pixel shrink to their extremes, so no spike is lost. */
export class Curve {
  low = Number.POSITIVE_INFINITY;
  high = Number.NEGATIVE_INFINITY;
  /** Runs of columns, with a break between two. */
  private readonly runs: Column[][] = [[]];

  get isEmpty(): boolean {
    return this.low > this.high;
  }

  add(x: number, value: number): void {
    this.low = Math.min(this.low, value);
    this.high = Math.max(this.high, value);
    const run = this.runs.at(-1) as Column[];
    const column = run.at(-1);
    if (!column || Math.floor(column.x) !== Math.floor(x)) {
      run.push({ x, first: value, low: value, high: value, last: value, lastX: x });
      return;
    }
    column.low = Math.min(column.low, value);
    column.high = Math.max(column.high, value);
    column.last = value;
    column.lastX = x;
  }

  break(): void {
    this.runs.push([]);
  }

  /** With `base`, each run is closed along that value, to be filled. */
  path(y: (value: number) => number, base?: number): Path2D {
    const path = new Path2D();
    for (const run of this.runs) {
      const [start, end] = [run[0], run.at(-1)];
      if (!start || !end) continue;
      path.moveTo(start.x, y(base ?? start.first));
      for (const { x, first, low, high, last, lastX } of run) {
        path.lineTo(x, y(first));
        if (low < Math.min(first, last) || high > Math.max(first, last)) {
          path.lineTo(x, y(low));
          path.lineTo(lastX, y(high));
        }
        path.lineTo(lastX, y(last));
      }
      if (base !== undefined) path.lineTo(end.lastX, y(base));
    }
    return path;
  }
}

/** Maps values from `low` to `high` onto a lane's height. A single value lies in the middle. */
export function scaleOf(low: number, high: number, height: number, margin: number): (value: number) => number {
  if (high === low) return () => height / 2;
  return (value) => height - margin - ((value - low) / (high - low)) * (height - 2 * margin);
}
