// What leaves the journal: plain JSON, the same for a live page and for a report.
import type { Segment } from '@vbus/core-motion';
import type { Note } from '../events.js';
import type { Points } from '../wiring/curve.js';

/** Bytes as somebody put them on a bus. A part of the journal lists equal ones once. */
export interface FrameText {
  readonly bus: string;
  /** The board that sent them. Absent for the host. */
  readonly device?: string;
  /** With the escapes of transcripts. */
  readonly bytes: string;
  readonly meaning?: string;
  /** The whole command that they complete or answer, with the same escapes. */
  readonly command?: string;
  /** The command only reads. */
  readonly query?: true;
}

export interface TrafficPart {
  /** The number of its first frame, counted from the rig's start. */
  readonly first: number;
  readonly texts: readonly FrameText[];
  /** For each frame, 0 for the next of `texts` that has not been used, or else one more than its index. */
  readonly picks: readonly number[];
  /** For each frame, the microseconds of board time since the one before, or for the first since 0. */
  readonly pausesUs: readonly number[];
}

export interface KeptSegment extends Segment {
  /** Where the carriage does not keep up with the counter: the steps that it ought to go for each count. */
  readonly ratio?: number;
}

/** A new level. Before its first, an input is at its idle level, power is 1, and the rest are 0. */
export interface PinChange {
  readonly timeMs: number;
  readonly device: string;
  readonly kind: 'input' | 'output' | 'power' | 'jam';
  /** For a jam, the axis's number. Empty for power. */
  readonly name: string;
  readonly value: number;
  /** The volts above which the board reads an input as high. */
  readonly threshold?: number;
  /** From here on, an input's level is a curve of this carriage's steps. */
  readonly follows?: { readonly device: string; readonly axis: number; readonly points: Points };
}

export interface Mark {
  readonly id: number;
  readonly label: string;
  readonly timeMs: number;
}

/** `order` is the number of the next frame, which places it among the traffic of the same instant. */
export type JournalEvent = { readonly order: number; readonly serial: number } & (
  | ({ readonly type: 'note' } & Note)
  | ({ readonly type: 'mark'; readonly failure?: string } & Mark)
  | { readonly type: 'reset'; readonly timeMs: number }
);

/** Entries that were dropped before the reader came to them. */
export interface Gap {
  readonly of: 'traffic' | 'motion' | 'pins' | 'notes' | 'marks';
  readonly count: number;
  /** The time of the first entry that was kept. */
  readonly untilMs: number;
}

export interface JournalPart {
  /** The reader now has everything up to this board time. */
  readonly untilMs: number;
  readonly traffic?: TrafficPart;
  /**
   * Before its first segment, an axis rests at its `start` with the counter at 0. Axes count from 1. From `endMs` on it
   * rests where the formula ends, unless another segment comes first. To leave that rest out halves the rows of a move.
   */
  readonly motion?: readonly (readonly [device: string, axis: number, segment: KeptSegment, endMs?: number])[];
  readonly pins?: readonly PinChange[];
  readonly events?: readonly JournalEvent[];
  readonly gaps?: readonly Gap[];
}
