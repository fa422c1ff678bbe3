import type { MotionState, Trajectory } from '@vbus/core-motion';

/** A range, ends included. A value leaves it on getting a whole count past an end. An end may be infinite. */
export interface Band {
  readonly min: number;
  readonly max: number;
}

export interface Watch {
  readonly inside: boolean;
  cancel(): void;
}

/**
 * Firmware's side of one axis: a counter that it runs along trajectories, and an encoder. A motor step here is one pulse
 * of the drive, at the resolution that it is set to.
 * Callbacks, and a board's `inputChanged` for a sensor, come from the event queue and never from inside a call here.
 */
export interface Motor {
  /** The counter, in whole steps made. */
  readonly position: number;
  /** The counter between steps, and its velocity. Plan from this. */
  readonly state: MotionState;
  readonly moving: boolean;
  /** In whole counts. It follows the carriage, not the counter. */
  readonly encoder: number;
  /** Motor steps per count of the encoder. A servo takes it as its gearing, to command in counts. */
  readonly stepsPerCount: number;
  /** Motor steps in one turn. */
  readonly stepsPerTurn: number;
  /** Replaces any motion under way, whose `onDone` is then never called. The counter ends on the nearest whole step. */
  run(trajectory: Trajectory, onDone?: () => void): void;
  /** Stops at once, on the last whole step made, or on the next if a sensor has changed since. `onDone` is not called. */
  halt(): void;
  /** Renumbers the counter. Nothing moves, and a motion under way goes on as it was. */
  setPosition(position: number): void;
  setEncoder(counts: number): void;
  /** Motor steps per unit of the counter: 1 at power-up, negative to reverse, 0 for a drive that is off. */
  setGearing(stepsPerUnit: number): void;
  /**
   * A stepper that is held loses the steps for good. A servo makes them up as soon as it is free.
   * Each call, with either value, first forgets what was owed.
   */
  setServo(servo: boolean): void;
  /** The drive's resolution, where the model's `drives` give it one. */
  setMicrosteps(microsteps: number): void;
  /** The drive's current while it moves, in percent: 100 at power-up. With none, the motor does not turn. */
  setCurrent(percent: number): void;
  /**
   * Motor steps from where the rotor is now, between steps, to where its windings are next in their first phase, if the
   * counter runs in `direction`. They are at the rig's `start`, and every `cycleSteps` from there.
   */
  stepsToPhaseZero(direction: -1 | 1, cycleSteps: number): number;
  /**
   * A search for a sensor begins, with the counter running in `direction`. The user is told if that leads away from it.
   * `command` is what reverses the motor on this board, if anything does.
   */
  seeksSensor(end: 'lower' | 'upper', direction: -1 | 1, command?: string): void;
  /** The encoder's reading at the next index pulse in a direction of the encoder, not counting one that it is on. */
  nextIndex(direction: -1 | 1): number;
  /** Whether the index pulse is high. */
  readonly onIndex: boolean;
  /**
   * Calls back each time that a quantity enters or leaves a band, at the solved time of the crossing, or when it jumps.
   * `error` is the counter less the encoder.
   */
  watch(quantity: 'position' | 'encoder' | 'error', band: Band, onChange: (inside: boolean) => void): Watch;
}
