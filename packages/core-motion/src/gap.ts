import { cubicsOf } from './cubics.js';
import { type Cubic, cubicFrom, Pieces, rootsOf } from './pieces.js';
import type { Trajectory } from './trajectory.js';

/** A trajectory from `fromSeconds` on, times `scale`. */
export interface Term {
  readonly trajectory: Trajectory;
  readonly fromSeconds: number;
  readonly scale: number;
}

const REST = { position: 0, velocity: 0, acceleration: 0, jerk: 0 };

/** The term's cubics, with time counted from its `fromSeconds`. */
function cubicsOfTerm({ trajectory, fromSeconds }: Term, seconds: number): Cubic[] {
  return cubicsOf(trajectory, fromSeconds, Math.min(fromSeconds + seconds, trajectory.durationSeconds)).map(
    (cubic) => ({
      ...cubic,
      startSeconds: cubic.startSeconds - fromSeconds,
      endSeconds: cubic.endSeconds - fromSeconds,
    }),
  );
}

/**
 * How a gap that is `start` wide changes while the terms add to it, for `seconds` in which each keeps to one leg.
 * It is a trajectory itself, so `timeAt` solves when two moving things are a given distance apart.
 */
export function planGap(start: number, terms: readonly Term[], seconds: number): Trajectory {
  const lists = terms.map((term) => cubicsOfTerm(term, seconds));
  const ends = [...new Set(lists.flat().map(({ endSeconds }) => endSeconds))].sort((a, b) => a - b);
  const gap = new Pieces(start);
  let from = 0;
  for (const to of ends) {
    const parts = lists.map((cubics) => {
      const cubic = cubics.find(({ endSeconds }) => endSeconds > from);
      return cubic ? cubicFrom(cubic, from, to) : REST;
    });
    const sum = (key: keyof typeof REST): number =>
      parts.reduce((total, part, index) => total + part[key] * (terms[index]?.scale ?? 0), 0);
    const [velocity, acceleration, jerk] = [sum('velocity'), sum('acceleration'), sum('jerk')];
    const whole = { startSeconds: 0, endSeconds: to - from, position: 0, velocity, acceleration, jerk };
    const turns = rootsOf(velocity, acceleration, jerk / 2).filter((root) => root > 0 && root < whole.endSeconds);
    let elapsed = 0;
    for (const turn of [...turns, whole.endSeconds]) {
      const part = cubicFrom(whole, elapsed, turn);
      gap.append(turn - elapsed, part.velocity, part.acceleration, part.jerk);
      elapsed = turn;
    }
    from = to;
  }
  return gap;
}
