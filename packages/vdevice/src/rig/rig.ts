import type { AxisSetup, BoardModel, BoardSetup, Hardware } from '../board/model.js';
import type { FaultSpec } from '../faults/fault.js';
import type { UsbSpec } from './adapter.js';

export interface DeviceSpec extends BoardSetup {
  readonly id: string;
  readonly model: BoardModel;
  readonly hardware: Hardware;
  readonly axes: readonly AxisSetup[];
  /** The axes as they would be if the rig said nothing of them. */
  readonly usualAxes: readonly AxisSetup[];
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
