import { bisect, directionOf, type Leg, type MotionState, type Trajectory } from './trajectory.js';

/** A span of constant jerk, with its state at the start. */
export interface Cubic {
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly position: number;
  readonly velocity: number;
  readonly acceleration: number;
  readonly jerk: number;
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

// A piece is a cubic that keeps to one direction. It starts when and where the one before it ends.
const END_SECONDS = 0;
const END_POSITION = 1;
const VELOCITY = 2;
const ACCELERATION = 3;
const JERK = 4;
const DIRECTION = 5;
const WIDTH = 6;

/**
 * A trajectory of polynomial pieces. A planner appends to it, and calls `finish` last. Every move makes one, so the
 * pieces are rows in one array of numbers: as objects they took three times the memory.
 */
export class Pieces implements Trajectory {
  to = 0;
  durationSeconds = 0;
  count = 0;
  /** It starts with room for a trapezoid, and with a fraction so that V8 makes it an array of doubles. */
  private readonly cells = [0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

  constructor(readonly from: number) {
    this.to = from;
  }

  get pieces(): Cubic[] {
    return Array.from({ length: this.count }, (_, index) => this.piece(index));
  }

  piece(index: number): Cubic {
    return {
      startSeconds: this.startSeconds(index),
      endSeconds: this.cell(index, END_SECONDS),
      position: this.startPosition(index),
      velocity: this.cell(index, VELOCITY),
      acceleration: this.cell(index, ACCELERATION),
      jerk: this.cell(index, JERK),
    };
  }

  /** Writes each piece's seconds, velocity and acceleration from `at` on. Returns false if a piece has a jerk. */
  copyRates(target: Float64Array, at: number): boolean {
    const { cells } = this;
    let startSeconds = 0;
    for (let row = 0, cell = at; row < WIDTH * this.count; row += WIDTH, cell += 3) {
      if (cells[row + JERK] !== 0) return false;
      const endSeconds = cells[row + END_SECONDS] as number;
      target[cell] = endSeconds - startSeconds;
      target[cell + 1] = cells[row + VELOCITY] as number;
      target[cell + 2] = cells[row + ACCELERATION] as number;
      startSeconds = endSeconds;
    }
    return true;
  }

  /** Adds a piece that starts where the last one ends. An endless piece has a constant velocity. */
  append(seconds: number, velocity: number, acceleration = 0, jerk = 0): void {
    if (!(seconds > 0)) return;
    const endless = seconds === Number.POSITIVE_INFINITY;
    const meanVelocity = endless ? velocity : velocity + seconds * (acceleration / 2 + (seconds * jerk) / 6);
    if (meanVelocity !== 0) this.to += meanVelocity * seconds;
    this.durationSeconds += seconds;
    const { cells } = this;
    const row = WIDTH * this.count++;
    cells[row + END_SECONDS] = this.durationSeconds;
    cells[row + END_POSITION] = this.to;
    cells[row + VELOCITY] = velocity;
    cells[row + ACCELERATION] = acceleration;
    cells[row + JERK] = jerk;
    cells[row + DIRECTION] = directionOf(meanVelocity);
  }

  /** Adds a change from one velocity to another on the same side of zero. */
  ramp(fromVelocity: number, toVelocity: number, rate: number): void {
    const change = toVelocity - fromVelocity;
    this.append(Math.abs(change) / rate, fromVelocity, change < 0 ? -rate : rate);
  }

  /** Takes out the rounding errors, so that the motion ends exactly on its target. */
  finish(target: number): Trajectory {
    if (this.count > 0) this.cells[WIDTH * (this.count - 1) + END_POSITION] = target;
    this.to = target;
    return this;
  }

  stateAt(seconds: number): MotionState {
    const index = this.indexAt(seconds);
    if (index === this.count) return { position: this.to, velocity: 0 };
    const piece = this.piece(index);
    const elapsed = Math.max(0, seconds - piece.startSeconds);
    return {
      position: positionIn(piece, elapsed),
      velocity: piece.velocity + elapsed * (piece.acceleration + (elapsed * piece.jerk) / 2),
    };
  }

  legAt(seconds: number): Leg {
    let index = this.indexAt(seconds);
    if (index === this.count) return { direction: 0, endSeconds: this.durationSeconds, endPosition: this.to };
    const direction = directionOf(this.cell(index, DIRECTION));
    while (index + 1 < this.count && this.cell(index + 1, DIRECTION) === direction) index++;
    return { direction, endSeconds: this.cell(index, END_SECONDS), endPosition: this.cell(index, END_POSITION) };
  }

  timeAt(position: number, fromSeconds = 0): number | undefined {
    for (let index = this.indexAt(fromSeconds); index < this.count; index++) {
      const startSeconds = this.startSeconds(index);
      const entry = fromSeconds > startSeconds ? this.stateAt(fromSeconds).position : this.startPosition(index);
      const exit = this.cell(index, END_POSITION);
      if (position === entry) return Math.max(fromSeconds, startSeconds);
      if (position < Math.min(entry, exit) || position > Math.max(entry, exit)) continue;
      return Math.max(fromSeconds, startSeconds + this.secondsInto(index, position));
    }
    return position === this.to && fromSeconds >= this.durationSeconds ? fromSeconds : undefined;
  }

  /** A quick test: true only if it has no jerk, and keeps within both from start to end. */
  isPlainlyWithin(speed: number, acceleration: number): boolean {
    for (let index = 0; index < this.count; index++) {
      const velocity = this.cell(index, VELOCITY);
      const rate = this.cell(index, ACCELERATION);
      const gain = rate === 0 ? 0 : rate * (this.cell(index, END_SECONDS) - this.startSeconds(index));
      if (this.cell(index, JERK) !== 0 || Math.abs(rate) > acceleration) return false;
      if (Math.max(Math.abs(velocity), Math.abs(velocity + gain)) > speed) return false;
    }
    return true;
  }

  private cell(index: number, column: number): number {
    return this.cells[WIDTH * index + column] as number;
  }

  private startSeconds(index: number): number {
    return index === 0 ? 0 : this.cell(index - 1, END_SECONDS);
  }

  private startPosition(index: number): number {
    return index === 0 ? this.from : this.cell(index - 1, END_POSITION);
  }

  /** The piece under way just after `seconds`, or `count` if it is over. */
  private indexAt(seconds: number): number {
    let index = 0;
    while (index < this.count && seconds >= this.cell(index, END_SECONDS)) index++;
    return index;
  }

  private secondsInto(index: number, position: number): number {
    const direction = this.cell(index, DIRECTION);
    const span = this.cell(index, END_SECONDS) - this.startSeconds(index);
    const distance = (position - this.startPosition(index)) * direction;
    if (distance <= 0) return 0;
    if (position === this.cell(index, END_POSITION)) return span;
    if (this.cell(index, JERK) !== 0) return secondsIntoCurve(this.piece(index), direction, position);
    // This form of the quadratic's root also holds with no acceleration, and does not cancel digits.
    const speed = this.cell(index, VELOCITY) * direction;
    const finalSpeed = Math.sqrt(
      Math.max(0, speed * speed + 2 * this.cell(index, ACCELERATION) * direction * distance),
    );
    return Math.min(span, (2 * distance) / (speed + finalSpeed));
  }
}

function secondsIntoCurve(piece: Cubic, direction: number, position: number): number {
  const span = piece.endSeconds - piece.startSeconds;
  return bisect((elapsed) => positionIn(piece, elapsed) * direction, position * direction, 0, span);
}
