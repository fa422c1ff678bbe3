import { decodeStatus, describeStatus, encodeStatus, type Reply, type Status } from '@vbus/proto-allmotion';

const EMERGENCY_STOP = 0x10;
const AXIS_1 = 0x40;
const AXIS_2 = 0x80;

export interface PmcStatus extends Status {
  readonly emergencyStop: boolean;
  /**
   * Bits 6 and 7. Each means a stall only while its axis is in position correction mode.
   * Outside that mode the flag of axis 1 is always set, and that of axis 2 always clear.
   */
  readonly stallFlags: readonly [axis1: boolean, axis2: boolean];
}

export function encodePmcStatus(status: PmcStatus): number {
  const [first, second] = status.stallFlags;
  const flags = (status.emergencyStop ? EMERGENCY_STOP : 0) | (first ? AXIS_1 : 0) | (second ? AXIS_2 : 0);
  return (encodeStatus(status) & ~AXIS_1) | flags;
}

export function decodePmcStatus(byte: number): PmcStatus {
  return {
    ...decodeStatus(byte),
    emergencyStop: (byte & EMERGENCY_STOP) !== 0,
    stallFlags: [(byte & AXIS_1) !== 0, (byte & AXIS_2) !== 0],
  };
}

/** A reply in one line of plain words. It leaves out the flag of axis 1, which a reply alone cannot tell from a stall. */
export function explainPmcReply({ status: byte, data }: Reply): string {
  const status = decodePmcStatus(byte);
  const flags = `${status.emergencyStop ? ', emergency stop' : ''}${status.stallFlags[1] ? ', axis 2 stalled' : ''}`;
  return `${describeStatus(status)}${flags}${data === '' ? '' : `: ${data}`}`;
}
