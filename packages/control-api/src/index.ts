export { type BoardPanel, type DriveCommands, mark } from './journal.js';
export {
  type AxisSetup,
  type BusView,
  type ClockView,
  clock,
  type DeviceView,
  type InputSpec,
  type OutputSpec,
  type RigView,
  rig,
} from './rig.js';
export {
  type AxisState,
  type BoardMemory,
  type DeviceBrief,
  type DeviceDetail,
  deviceState,
  type Fault,
  type FaultKind,
  fault,
  faultKind,
} from './state.js';
export {
  type Frame,
  type HistoryRow,
  type LogEntry,
  type PathPoint,
  type StreamEvents,
  streamEvents,
  type WatchEvents,
  watchEvents,
} from './streams.js';
export type { Value } from './value.js';
