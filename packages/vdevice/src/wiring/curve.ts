// A wire's `points`: straight lines between them, and level past the ends.
import type { Band } from '../board/motor.js';

/** In rising order of x. */
export type Points = readonly (readonly [x: number, level: number])[];

type Point = Points[number];

/** How many of the points lie at or before x. */
function countUpTo(points: Points, x: number): number {
  let [low, high] = [0, points.length];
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
  const after = points[count];
  if (!after || count === 0) return before[1];
  return before[1] + ((after[1] - before[1]) * (x - before[0])) / (after[0] - before[0]);
}

/** Where a level that is within the band at x first leaves it, going in a direction. Infinite if it never does. */
export function exitFrom(points: Points, band: Band, x: number, direction: -1 | 1): number {
  const count = countUpTo(points, x);
  for (let index = direction > 0 ? count : count - 1; index >= 0 && index < points.length; index += direction) {
    const [toX, toLevel] = points[index] as Point;
    const from = points[index - direction];
    if (!from || (toLevel >= band.min && toLevel <= band.max)) continue;
    const edge = toLevel > band.max ? band.max : band.min;
    return from[0] + ((toX - from[0]) * (edge - from[1])) / (toLevel - from[1]);
  }
  return direction * Number.POSITIVE_INFINITY;
}
