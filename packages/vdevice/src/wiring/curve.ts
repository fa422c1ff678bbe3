// A wire's `points`: straight lines between them, and level past the ends.

/** In rising order of x. */
export type Points = readonly (readonly [x: number, level: number])[];

type Point = Points[number];

/** How many of the points lie at or before x. */
function countUpTo(points: Points, x: number): number {
  let low = 0;
  let high = points.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((points[middle] as Point)[0] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function levelAt(points: Points, x: number): number {
  const count = countUpTo(points, x);
  const before = points[Math.max(0, count - 1)] as Point;
  if (count === 0 || count === points.length) return before[1];
  const after = points[count] as Point;
  return before[1] + ((after[1] - before[1]) * (x - before[0])) / (after[0] - before[0]);
}

/** Where a level that is from `min` to `max` at x first leaves that band, going in a direction. Infinite if it never does. */
export function exitFrom(points: Points, min: number, max: number, x: number, direction: -1 | 1): number {
  const count = countUpTo(points, x);
  for (let index = direction > 0 ? count : count - 1; index >= 0 && index < points.length; index += direction) {
    const to = points[index] as Point;
    const fromIndex = index - direction;
    if (fromIndex < 0 || fromIndex === points.length || (to[1] >= min && to[1] <= max)) continue;
    const from = points[fromIndex] as Point;
    return from[0] + ((to[0] - from[0]) * ((to[1] > max ? max : min) - from[1])) / (to[1] - from[1]);
  }
  return direction * Number.POSITIVE_INFINITY;
}
