export { type Bus, connect } from './bus.js';
export type { Clock } from './clock.js';
export type { DetectOptions, FoundBoard } from './detect.js';
export type { Arc, ServoDevice, StepperDevice } from './dt/allmotion-devices.js';
export type { DtAxis, DtDevice, DtReply } from './dt/device.js';
export type { PmcDevice, PmcInputs } from './dt/pmc-device.js';
export type { Condition, Program } from './dt/program.js';
export type { AxisSetting, BoardSetting, DtModel } from './dt/tables.js';
export {
  AbortError,
  ArgumentError,
  CommandError,
  ConnectionError,
  MoveError,
  type MoveFailure,
  NoReplyError,
  ReplyError,
  TimeoutError,
  VbusError,
} from './errors.js';
export type { Gen2Axis, Gen2Device, Gen2Identity, Gen2Setting } from './gen2/device.js';
export type { KtaAxis, KtaDevice } from './kta/device.js';
export type { DeviceOptions, Devices, Model } from './models.js';
export type { Axis, AxisOptions, HomeOptions } from './motion/axis.js';
export type { MoveOptions, WaitOptions } from './motion/deadline.js';
export type { Device } from './motion/device.js';
export type { AxisMove, TogetherOptions } from './motion/together.js';
export { type ScanOptions, scan } from './scan.js';
export type { BusEvents, ConnectOptions } from './wire/line.js';
