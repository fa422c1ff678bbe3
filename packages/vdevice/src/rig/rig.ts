import type { EepromContents } from '../board/board.js';
import type { AxisSetup, BoardModel, BoardSetup, Hardware } from '../board/model.js';
import type { FaultSpec } from '../faults/fault.js';
import type { UsbSpec } from './adapter.js';
import type { AxisDefinition } from './axis-keys.js';
import type { BenchKeys } from './bench-keys.js';
import type { WireDefinition } from './wires.js';

/** A wire into an input of the device `to`. */
export interface WireSpec {
  /** An output, which pulses at a value under its `fullDuty`, or the carriage of an axis, counted from 1. */
  readonly from:
    | { readonly device: string; readonly output: string; readonly fullDuty: number | undefined }
    | { readonly device: string; readonly axis: number };
  readonly to: string;
  readonly input: string;
  readonly invert: boolean;
  /** The input's high level. */
  readonly high: number;
  /** The input's level for each value of the output, or for each position of the carriage in steps. */
  readonly points: readonly (readonly [number, number])[] | undefined;
  /** As the rig file has it. */
  readonly given: WireDefinition;
}

export interface DeviceSpec extends BoardSetup {
  readonly id: string;
  readonly model: BoardModel;
  readonly hardware: Hardware;
  readonly axes: readonly AxisSetup[];
  /** The axes as they would be if the rig said nothing of them. */
  readonly usualAxes: readonly AxisSetup[];
  /** What the rig's `programs` put in the EEPROM. */
  readonly eeprom?: EepromContents;
  /** The wires that lead into its inputs. */
  readonly wires?: readonly WireSpec[];
  /** These keys as the rig file has them. */
  readonly given?: BenchKeys & { readonly axes?: readonly (AxisDefinition | null)[] };
}

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface BusSpec {
  readonly name: string;
  readonly timing: 'frame' | 'byte' | 'instant';
  readonly halfDuplex: boolean;
  readonly link: string | undefined;
  readonly as: string | undefined;
  readonly usb: UsbSpec | undefined;
  readonly keepUnread: boolean;
  readonly tcp: Endpoint | undefined;
  readonly rfc2217: Endpoint | undefined;
  readonly serial: string | undefined;
  /** Never empty. */
  readonly devices: readonly DeviceSpec[];
  /** Its own and its devices'. */
  readonly faults: readonly FaultSpec[];
}

/** A rig that has been checked, with every default filled in. Paths are as they were written. */
export interface Rig {
  readonly state: string | undefined;
  readonly buses: readonly BusSpec[];
}
