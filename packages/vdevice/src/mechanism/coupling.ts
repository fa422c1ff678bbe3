// How a motor takes its carriage along. A stepper and a servo differ in what they do when they cannot.
import type { Carriage } from './carriage.js';
import type { MotorCeilings, Overreach } from './motor-ceilings.js';
import type { Playhead } from './playhead.js';

export type Hold = 'jam' | 'stop' | 'stall';

/** What a coupling works on. It outlasts the coupling, which firmware may swap. */
export interface Gears {
  readonly counter: Playhead;
  readonly carriage: Carriage;
  readonly ceilings: MotorCeilings;
  /** The carriage's steps for each unit of the counter, while it follows. */
  readonly ratio: number;
  readonly backlash: number;
  /** Where the carriage would be had nothing held or pushed it since the counter was last set. */
  expected: number;
  /** How much of the backlash the motor must take up before the carriage goes forwards. */
  play: number;
}

/** `turning` is the carriage's steps for each unit that the counter goes in its present direction. */
export interface Coupling {
  /** The carriage's steps for each unit of the counter in the present segment: the ratio, or 0. */
  readonly slope: number;
  /** Whether the motor begins the present segment by turning through the backlash. */
  readonly takesUpPlay: boolean;
  /** The signed steps that it turns so, if `slope` applies from there on. Otherwise 0. */
  readonly slack: number;
  /** A stepper that has stalled stays so until its counter has come to rest. */
  readonly stalled: boolean;
  /** Where the motor wants the carriage. */
  readonly demand: number;
  /** Where the carriage is when the counter has a value within the present segment, or its last whole step. */
  carriageAt(count: number): number;
  /** Steps that the carriage has missed at such a value. Backlash is not among them. */
  lostAt(count: number): number;
  /** Ends the present segment. */
  advance(): void;
  /** Brings the counter to a value that is within a step of it. */
  stepTo(count: number): void;
  setJammed(jammed: boolean): void;
  /** The carriage has been pushed, or the current has changed. */
  disturbed(): void;
  /** The counter is at rest, if only for the instant of a reversal. */
  rested(): void;
  /**
   * Works out what the carriage does in the segment that begins, and returns what holds it, if anything does.
   * Gauges take the carriage to be linear in the counter, so where it `isGauged` the backlash is a segment of its own.
   */
  engage(turning: number, overreach: Overreach | undefined, isGauged: boolean): Hold | undefined;
  /** How far the motor can turn before the carriage starts or stops following, or a watch of it changes. */
  stepsToChange(turning: number): number;
}
