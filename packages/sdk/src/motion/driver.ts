import type { ErrorContext, MoveFailure } from '../errors.js';
import type { Line } from '../wire/line.js';
import type { Peer } from '../wire/request.js';
import type { Scale } from './scale.js';

export type Direction = -1 | 1;

/** Why an axis is not where it should be. `text` completes "the axis did not arrive:". */
export interface Cause {
  readonly reason: MoveFailure;
  readonly text: string | ((scale: Scale) => string);
}

/** One unchecked look at an axis. */
export interface Sample {
  readonly position: number;
  /** Undefined where the board cannot say for this axis alone. */
  readonly moving: boolean | undefined;
  /** Stands in for `moving` on a servo, whose `position` wavers at rest. */
  readonly commanded?: number | undefined;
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

/** How an axis gets up to speed, in steps a second and in the board's own setting for the acceleration. */
export interface Ramp {
  readonly startSpeed: number;
  readonly topSpeed: number;
  readonly factor: number;
}

export type Settings = readonly (readonly [name: string, value: number])[];

/** The ramp that an axis has, and those that it can be given. */
export interface RampChoices {
  readonly present: Ramp;
  readonly minStartSpeed: number;
  /** Steps a second squared for each unit of `factor`. Undefined where `factor` is added to the speed at each step. */
  readonly perFactor: number | undefined;
  settingsFor(ramp: Ramp): Settings;
}

interface RangedSetting {
  readonly name: string;
  readonly min: number;
  readonly max: number;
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
  readonly speedSetting: RangedSetting;
  readonly accelerationSetting: RangedSetting;
  /** How often the board has been found to have restarted. */
  readonly restartsSeen: number;
  /** Rises with each thing that a restart would explain, such as a request with no reply. */
  readonly restartHints: number;
  position(axis: number): Promise<number>;
  sample(axis: number): Promise<Sample>;
  /** Looks for the signs of a restart, and gives `restartsSeen`. */
  restarts(axis: number): Promise<number>;
  /** Resolves when the board is fit to be given a motion, or with why it will not be. */
  ready?(axis: number, signal: AbortSignal): Promise<Cause | undefined>;
  /** The highest target, where the board itself has one. */
  travel?(axis: number): Promise<number>;
  move(targets: Targets): Start;
  /** Does all that must come before a move, and gives the rest, which then takes the least time. */
  prepareMove?(targets: Targets, signal: AbortSignal): Promise<Start>;
  /** A straight line, if the board can draw one through these axes by itself. */
  interpolate?(targets: Targets): Start | undefined;
  jog(axis: number, direction: Direction): Start;
  homing(axis: number, maxTravel: number | undefined): Promise<Homing>;
  /** Hears that an axis has reached its target. */
  arrived?(axis: number): Promise<void>;
  /** Sends a stop once, ahead of the queue, and says whether it was acknowledged. No axis means all. */
  stop(axis: number | undefined): Promise<boolean>;
  /** Why an axis that was heading this way is at rest, if the board shows it. */
  explain(axis: number, direction: Direction): Promise<Cause | undefined>;
  /** On a board that runs programs: resolves once none is running. */
  programEnded?(signal: AbortSignal): Promise<unknown>;
  /** A setting, by its name on the wire. */
  get(name: string, axis: number): Promise<number>;
  set(name: string, value: number, axis: number): Promise<void>;
  /** Steps a second squared for each unit of the acceleration's setting. */
  accelerationPerUnit(axis: number): Promise<number>;
  ramps(axis: number): Promise<RampChoices>;
  /** Absent where the limit switches are always on. */
  enableLimits?(axis: number, on: boolean): Promise<void>;
}

export const HIGHEST_POSITION = 2 ** 31 - 1;
export const EXACT = { steps: 0, settleMs: 40 } as const;

export const RESTARTED: Cause = {
  reason: 'power-loss',
  text: 'the board lost power or was reset, so its position counter is no longer valid',
};

export const ZERO_LOST: Cause = {
  reason: 'power-loss',
  text: 'the board has lost power or been reset since its zero was set, so nothing was sent; home it again',
};

export const STOPPED: Cause = { reason: 'stopped', text: 'it was stopped' };
export const REPLACED: Cause = { reason: 'replaced', text: 'a later move replaced this one' };
export const SILENT: Cause = {
  reason: 'no-reply',
  text: 'the board gives no reply, so it has lost power or its connection',
};
export const UNKNOWN: Cause = {
  reason: 'unknown',
  text: 'the board shows no cause; a switch, a restart or another program stopped it, or the command was damaged on the wire',
};

export function limitCause(direction: Direction): Cause {
  return { reason: 'limit', text: `its ${direction > 0 ? 'upper' : 'lower'} limit switch is active` };
}

export function noHomeCause(steps: number): Cause {
  return { reason: 'home-not-found', text: (scale) => `it found no home sensor within ${scale.distance(steps)}` };
}
