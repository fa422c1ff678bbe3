import type { Timer } from '../clock/clock.js';
import type { Cause } from '../notes/blame.js';
import type { NoteKind } from '../notes/kinds.js';
import type { BoardSetup } from './model.js';
import type { Band, Motor } from './motor.js';

export type EepromContents = Readonly<Record<string, string | number>>;

/** All that firmware can see and do. */
export interface BoardContext extends BoardSetup {
  /** Board time. */
  readonly nowMs: number;
  /** True when the rig starts or is reset, where the board counts as long since on. False after a power cut. */
  readonly freshRig: boolean;
  /** Axis 1 first. Their counters and encoders start at 0. */
  readonly motors: readonly Motor[];
  readonly eeprom: EepromContents;
  /** The UART's speed. Bytes already given to `send` still go at the old one. */
  baudRate: number;
  /** The speed that it starts with: the rig file's `baud`, or the model's. */
  readonly powerUpBaudRate: number;
  /** How long one byte takes on the wire at that speed: 0 with `timing: instant`. */
  readonly byteTimeMs: number;
  /** Replaces the EEPROM's contents, all or nothing. Call it when a store finishes, so that an earlier power cut keeps the old. */
  writeEeprom(contents: EepromContents): void;
  /** Starts the firmware afresh once this call is over, as a power cycle does. Frames that it has sent still go out. */
  restart(): void;
  after(delayMs: number, run: () => void): Timer;
  /** Sends one frame after any earlier ones. A string is one byte per character. `timing: instant` drops the delay. */
  send(frame: Uint8Array | string, delayMs?: number): void;
  /** Flow control: holds back what `send` was given and the host has not yet received, or lets it go on. */
  holdOutput(held: boolean): void;
  /** An input's volts, or its count. */
  input(name: string): number;
  /**
   * For an input that follows a carriage, and so changes all the time: calls `inputChanged` once, at the solved time at
   * which its level is outside this band. It replaces the input's earlier band. While there is none, a wire calls when it
   * crosses the board's threshold, and when its carriage comes to rest. Any other input calls on every change anyway.
   */
  watchInput(name: string, band: Band): void;
  /** Sets the level of an input that nothing is connected to, until the power is lost. It calls no `inputChanged`. */
  setPull(name: string, pull: 'up' | 'down'): void;
  /** Tells the dashboard that the board's `threshold` of this input has changed. */
  thresholdChanged(name: string): void;
  /** The board has begun to obey this input as a limit. The user is warned if the rig says nothing of what is on it. */
  usesAsLimit(name: string): void;
  /** Outputs are 0 at power-up. */
  setOutput(name: string, value: number): void;
  /** For a model with `homesTo`: the steps that the board has counted from sensor to sensor, axis 1 first. */
  readonly sweptTravels: readonly number[];
  /**
   * Puts the carriage of an axis, from 1, on the first step clear of a sensor. The axis must have both.
   * @deprecated Firmware should not move a carriage; give the model `homesTo`.
   */
  parkBeside(axis: number, sensor: 'lower' | 'upper'): void;
  /**
   * The steps of an axis, from 1, that are clear of both its sensors.
   * @deprecated Firmware should not measure a carriage; use `sweptTravels`.
   */
  clearTravel(axis: number): number;
  /** Tells the user why the board ignored or refused something, and what to do about it. Default kind: `own-board`. */
  note(text: string, kind?: NoteKind): void;
}

/** The context as built-in boards see it: each of their notes has a kind. */
export interface FirmwareContext extends Omit<BoardContext, 'note' | 'parkBeside' | 'clearTravel'> {
  note(text: string, kind: NoteKind, cause?: Cause): void;
}

/** What a board shows of itself to the control API and the dashboard. */
export interface BoardReport {
  readonly ready: boolean;
  /** The standing error, in words. */
  readonly error?: string;
  readonly settings?: Readonly<Record<string, string | number>>;
  /** Stored programs by slot. */
  readonly programs?: Readonly<Record<string, string>>;
  /** The running program. Its current command is `text.slice(from, to)`. */
  readonly running?: { readonly text: string; readonly from: number; readonly to: number };
  /** What the running program waits for, such as "switch1 to go low". */
  readonly waitsFor?: string;
}

/** Running firmware. If a method or timer throws, the board is reported and stays dead until its power is cycled. */
export interface Board {
  /** Bytes from the wire, split anywhere. A call never runs past the end of a command. */
  receive(bytes: Uint8Array): void;
  /** Whether a whole command is addressed to this board, valid or not. Default: every command is. */
  isAddressedBy?(command: Uint8Array): boolean;
  inputChanged?(name: string): void;
  /** Notes what the host has left half done. Called before notes are read, and with `ended` before a reset or the end. */
  noteUnfinished?(ended: boolean): void;
  /** The volts above which it reads an input as high. Default: half of the input's `high`. */
  threshold?(input: string): number | undefined;
  /** Must change nothing. */
  report?(): BoardReport;
}
