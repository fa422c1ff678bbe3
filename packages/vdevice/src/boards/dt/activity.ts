import type { DtAxis } from './axis.js';

/** What an axis is doing. Beginning another one ends it. */
export interface Activity {
  readonly kind: 'move' | 'run' | 'stop' | 'homing' | 'path' | 's-curve' | 'scan' | 'joystick' | 'trim' | 'torque';
  /** The board counts as ready while this goes on. */
  readonly background?: boolean;
  /** The other axis of a line or arc, which cannot go on alone. */
  readonly partner?: DtAxis;
  /** Plans afresh from where the axis is. Absent when the whole motion is worked out in advance. */
  replan?(): void;
  inputChanged?(): void;
  /** For an activity that outlasts an obstacle: the motor has been stopped by one. */
  readonly waitsAtObstacle?: boolean;
  end?(): void;
}

/** A loop that compares the encoder with the counter. */
export interface Feedback {
  /** A motion is about to be commanded. Returns false to refuse it. */
  admits(): boolean;
  /** The motor has come to the end of its path. Returns false if the loop is not content, and has taken over. */
  accepts(): boolean;
  /** The counter and the encoder have been set. */
  zeroed(): void;
}

/** Something that forbids motion in one direction. */
export interface Obstacle {
  /** The cause and the remedy. */
  readonly reason: string;
  /** In steps a second squared. Without it the axis stops dead. */
  readonly deceleration?: number;
}
