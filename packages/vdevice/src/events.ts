import type { Segment } from '@vbus/core-motion';
import type { Stretch } from './mechanism/stretch.js';
import type { NoteKind } from './notes/kinds.js';
import type { NoteLevel } from './notes/level.js';

/** Why something was ignored, refused or lost, and what to do about it. Bytes from the wire in it are escaped. */
export interface Note {
  /** Greater than that of every earlier note of the rig. */
  readonly id: number;
  readonly kind: NoteKind;
  readonly level: NoteLevel;
  /** How often it has happened. `id` and `timeMs` are those of the last time. */
  readonly count: number;
  readonly timeMs: number;
  readonly bus: string;
  readonly device?: string;
  readonly text: string;
}

/** Bytes that have crossed the wire. `timeMs` is when the last one arrived. */
export interface Traffic {
  readonly timeMs: number;
  readonly bus: string;
  readonly from: 'host' | 'board';
  readonly device?: string;
  readonly bytes: Uint8Array;
  /** Absent for part of a frame, and for bytes that mean nothing. */
  readonly meaning?: string;
}

export interface SimulationEvents {
  note: Note;
  traffic: Traffic;
  /** An axis, counted from 1, follows a new formula. */
  stretch: { readonly device: string; readonly axis: number; readonly stretch: Stretch };
  /** The same as plain data. */
  segment: { readonly device: string; readonly axis: number; readonly segment: Segment };
  output: { readonly timeMs: number; readonly device: string; readonly name: string; readonly value: number };
  reset: { readonly timeMs: number };
  /** @internal A frame as faults see it: a whole command and the boards that it is for, or a reply and its board. */
  frame: {
    readonly bus: string;
    readonly from: Traffic['from'];
    readonly devices: readonly string[];
    readonly command?: Uint8Array;
  };
}

type Listener<Type extends keyof SimulationEvents> = (event: SimulationEvents[Type]) => void;
type Listeners = { [Type in keyof SimulationEvents]: Listener<Type>[] };

export class Events {
  private readonly listeners: Listeners = {
    note: [],
    traffic: [],
    stretch: [],
    segment: [],
    output: [],
    reset: [],
    frame: [],
  };

  /** Returns the function that ends the subscription. */
  on<Type extends keyof SimulationEvents>(type: Type, listener: Listener<Type>): () => void {
    const listeners: Listener<Type>[] = this.listeners[type];
    listeners.push(listener);
    return () => {
      if (listeners.includes(listener)) listeners.splice(listeners.indexOf(listener), 1);
    };
  }

  /** Lets a busy source skip making an event that nobody hears. */
  isHeard(type: keyof SimulationEvents): boolean {
    return this.listeners[type].length > 0;
  }

  /** `isHeard` for both events of motion, which each move asks several times. */
  get isMotionHeard(): boolean {
    return this.listeners.stretch.length > 0 || this.listeners.segment.length > 0;
  }

  emit<Type extends keyof SimulationEvents>(type: Type, event: SimulationEvents[Type]): void {
    for (const listener of [...this.listeners[type]]) listener(event);
  }
}
