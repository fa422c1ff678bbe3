import type { ErrorContext, MoveFailure } from '../errors.js';
import type { Line } from '../wire/line.js';
import type { Peer } from '../wire/request.js';

export type Direction = -1 | 1;

/** Why an axis is not where it should be. `text` completes "the axis did not arrive:". */
export interface Cause {
  readonly reason: MoveFailure;
  readonly text: string;
}

/** One unchecked look at an axis. */
export interface Sample {
  readonly position: number;
  /** Undefined where the board cannot say for this axis alone. */
  readonly moving: boolean | undefined;
  /** Stands in for `moving` on a servo, whose `position` wavers at rest. */
  readonly commanded?: number | undefined;
  /** Set when the board shows that no move of the host's is under way any more. */
  readonly fault?: Cause | undefined;
}

/** The command that starts a motion. It is harmless twice, so it is sent again until the board has taken it. */
export type Start = (signal: AbortSignal) => Promise<{ readonly taken: boolean; readonly context: ErrorContext }>;

export interface Homing {
  readonly start: Start;
  /** How far the axis may go, where the board itself would never give up. */
  readonly maxTravel?: number;
  /** Called once the axis is at rest. Returns why it is not home, if it is not. */
  finish(position: number, signal: AbortSignal): Promise<Cause | undefined>;
  /** Called at the end, however it ends. */
  restore?(): Promise<void>;
}

/** Positions by axis number. */
export type Targets = ReadonlyMap<number, number>;

/** What the motion code needs of one board. Axes count from 1, and all is in the board's own steps. */
export interface Driver {
  readonly line: Line;
  readonly peer: Peer;
  readonly axisCount: number;
  readonly lowestPosition: number;
  /** Whether the board can only stop all its axes at once. */
  readonly stopsAllAxes: boolean;
  /** How far from its target an axis may rest, and how long it may take to get that close. */
  readonly tolerance: { readonly steps: number; readonly settleMs: number };
  position(axis: number): Promise<number>;
  sample(axis: number): Promise<Sample>;
  /** A count that has risen if the board has restarted since the last call. */
  restarts(axis: number): Promise<number>;
  /** Resolves when the board is fit to be given a motion. */
  ready?(axis: number, signal: AbortSignal): Promise<void>;
  move(targets: Targets): Start;
  /** A straight line through two axes. */
  interpolate?(targets: Targets): Start;
  jog(axis: number, direction: Direction): Start;
  homing(axis: number, maxTravel: number | undefined): Promise<Homing>;
  /** Hears that an axis has reached its target. */
  arrived?(axis: number): Promise<void>;
  /** Sends a stop once, ahead of the queue, and says whether it was acknowledged. No axis means all. */
  stop(axis: number | undefined): Promise<boolean>;
  /** Why an axis that was heading this way is at rest, if the board shows it. */
  explain(axis: number, direction: Direction): Promise<Cause | undefined>;
  speed(axis: number): Promise<number>;
  setSpeed(axis: number, stepsPerSecond: number): Promise<void>;
  acceleration(axis: number): Promise<number>;
  setAcceleration(axis: number, stepsPerSecondSquared: number): Promise<void>;
}

export const HIGHEST_POSITION = 2 ** 31 - 1;
export const EXACT = { steps: 0, settleMs: 40 } as const;

export const RESTARTED: Cause = {
  reason: 'power-loss',
  text: 'the board lost power or was reset, so its position counter is no longer valid',
};

export function limitCause(direction: Direction): Cause {
  return { reason: 'limit', text: `its ${direction > 0 ? 'upper' : 'lower'} limit switch is active` };
}

export function noHomeCause(steps: number): Cause {
  return { reason: 'home-not-found', text: `it found no home sensor within ${steps} steps` };
}
