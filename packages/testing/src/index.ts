export type { DeviceState, Fault, FaultSpec, Note, NoteKind, NoteLevel, RigDefinition, Traffic } from '@vbus/vdevice';
export type { RigInput } from './load.js';
export type { RigPort } from './port.js';
export { createRig, type RigDevice, type RigOptions, type TestRig } from './rig.js';
export type { BoardClock, TimeMode } from './time.js';
