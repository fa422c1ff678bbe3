import { bisect, type Direction, directionOf, type Leg, type MotionState, type Trajectory } from './trajectory.js';

/** A span of constant jerk, with its state at the start. */
export interface Cubic {
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly position: number;
  readonly velocity: number;
  readonly acceleration: number;
  readonly jerk: number;
}

/** A cubic that keeps to one direction. */
interface Piece extends Cubic {
  readonly direction: Direction;
  endPosition: number;
}

export function positionIn(piece: Cubic, elapsed: number): number {
  return piece.position + elapsed * (piece.velocity + elapsed * (piece.acceleration / 2 + (elapsed * piece.jerk) / 6));
}

/** The same polynomial over other times. */
export function cubicFrom(cubic: Cubic, startSeconds: number, endSeconds: number): Cubic {
  const { velocity, acceleration, jerk } = cubic;
  const elapsed = startSeconds - cubic.startSeconds;
  return {
    startSeconds,
    endSeconds,
    position: positionIn(cubic, elapsed),
    velocity: velocity + elapsed * (acceleration + (elapsed * jerk) / 2),
    acceleration: acceleration + elapsed * jerk,
    jerk,
  };
}

/** Where `constant + linear * t + square * t * t` changes sign, lowest first. */
export function rootsOf(constant: number, linear: number, square: number): number[] {
  if (square === 0) return linear === 0 ? [] : [-constant / linear];
  const discriminant = linear * linear - 4 * square * constant;
  if (discriminant <= 0) return [];
  const half = -(linear + (linear < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
  return [half / square, constant / half].sort((a, b) => a - b);
}

function secondsInto(piece: Piece, position: number): number {
  const { direction } = piece;
  const span = piece.endSeconds - piece.startSeconds;
  const distance = (position - piece.position) * direction;
  if (distance <= 0) return 0;
  if (position === piece.endPosition) return span;
  if (piece.jerk !== 0)
    return bisect((elapsed) => positionIn(piece, elapsed) * direction, position * direction, 0, span);
  // This form of the quadratic's root also holds with no acceleration, and does not cancel digits.
  const speed = piece.velocity * direction;
  const finalSpeed = Math.sqrt(Math.max(0, speed * speed + 2 * piece.acceleration * direction * distance));
  return Math.min(span, (2 * distance) / (speed + finalSpeed));
}

/** A trajectory of polynomial pieces. A planner appends to it, and calls `finish` last. */
export class Pieces implements Trajectory {
  readonly from: number;
  to: number;
  durationSeconds = 0;
  readonly pieces: Piece[] = [];

  constructor(from: number) {
    this.from = from;
    this.to = from;
  }

  /** Adds a piece that starts where the last one ends. An endless piece has a constant velocity. */
  append(seconds: number, velocity: number, acceleration = 0, jerk = 0): void {
    if (!(seconds > 0)) return;
    const endless = seconds === Number.POSITIVE_INFINITY;
    const meanVelocity = endless ? velocity : velocity + seconds * (acceleration / 2 + (seconds * jerk) / 6);
    const position = this.to;
    const startSeconds = this.durationSeconds;
    if (meanVelocity !== 0) this.to += meanVelocity * seconds;
    this.durationSeconds += seconds;
    this.pieces.push({
      startSeconds,
      endSeconds: this.durationSeconds,
      direction: directionOf(meanVelocity),
      position,
      velocity,
      acceleration,
      jerk,
      endPosition: this.to,
    });
  }

  /** Adds a change from one velocity to another on the same side of zero. */
  ramp(fromVelocity: number, toVelocity: number, rate: number): void {
    const change = toVelocity - fromVelocity;
    this.append(Math.abs(change) / rate, fromVelocity, change < 0 ? -rate : rate);
  }

  /** Takes out the rounding errors, so that the motion ends exactly on its target. */
  finish(target: number): Trajectory {
    const last = this.pieces.at(-1);
    if (last) last.endPosition = target;
    this.to = target;
    return this;
  }

  stateAt(seconds: number): MotionState {
    for (const piece of this.pieces) {
      if (seconds >= piece.endSeconds) continue;
      const elapsed = Math.max(0, seconds - piece.startSeconds);
      return {
        position: positionIn(piece, elapsed),
        velocity: piece.velocity + elapsed * (piece.acceleration + (elapsed * piece.jerk) / 2),
      };
    }
    return { position: this.to, velocity: 0 };
  }

  legAt(seconds: number): Leg {
    let last: Piece | undefined;
    for (const piece of this.pieces) {
      if (seconds >= piece.endSeconds) continue;
      if (last && piece.direction !== last.direction) break;
      last = piece;
    }
    return last ?? { direction: 0, endSeconds: this.durationSeconds, endPosition: this.to };
  }

  timeAt(position: number, fromSeconds = 0): number | undefined {
    const start = this.stateAt(fromSeconds).position;
    if (position === start) return fromSeconds;
    for (const piece of this.pieces) {
      if (fromSeconds >= piece.endSeconds) continue;
      const entry = fromSeconds > piece.startSeconds ? start : piece.position;
      if (position < Math.min(entry, piece.endPosition) || position > Math.max(entry, piece.endPosition)) continue;
      return Math.max(fromSeconds, piece.startSeconds + secondsInto(piece, position));
    }
    return undefined;
  }
}
