export type {
  Board,
  BoardContext,
  BoardModel,
  DeviceState,
  Fault,
  FaultSpec,
  Hardware,
  InputDrive,
  Motor,
  Note,
  NoteKind,
  NoteLevel,
  PowerState,
  Protocol,
  RigDefinition,
  Traffic,
} from '@vbus/vdevice';
export { planMove, planRun, planStop, UsageError } from '@vbus/vdevice';
export type { BusAddress } from './live/bus-ports.js';
export type { UpOptions } from './live/start.js';
export type { RigInput } from './rig/load.js';
export { type RunningDevice, type RunningRig, up } from './up.js';
