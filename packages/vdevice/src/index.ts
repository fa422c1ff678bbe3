export {
  type MotionState,
  type MoveLimits,
  planMove,
  planRun,
  planStop,
  type Ramps,
  type Segment,
  sampleSegment,
  type Trajectory,
} from '@vbus/core-motion';
export type { Board, BoardContext, BoardReport, EepromContents } from './board/board.js';
export type {
  AxisSetup,
  BoardModel,
  BoardSetup,
  Hardware,
  InputSpec,
  OptionSpec,
  OptionValue,
  OutputSpec,
} from './board/model.js';
export type { Band, Motor, Watch } from './board/motor.js';
export type { DriveCommands, Panel, SettingMeaning } from './board/panel.js';
export type { ByteRole, Protocol } from './board/protocol.js';
export { builtInModels } from './boards/models.js';
export type { Clock, Timer } from './clock/clock.js';
export { type Pace, Pacer, type WallClock } from './clock/pacer.js';
export type { AxisState } from './device/axes.js';
export type { DeviceState, EepromStore, PowerState, VirtualDevice } from './device/device.js';
export type { InputDrive } from './device/inputs.js';
export { messageOf, NotFoundError, originOf, UsageError } from './errors.js';
export type { Note, SimulationEvents, Traffic } from './events.js';
export { FAULT_KINDS, type Fault, type FaultKind, type FaultSpec, faultSchema } from './faults/fault.js';
export type { AxisSample, Stretch } from './mechanism/stretch.js';
export { NOTE_KINDS, type NoteKind } from './notes/kinds.js';
export type { NoteLevel } from './notes/level.js';
export { rigJsonSchema } from './rig/json-schema.js';
export { parseValue } from './rig/problems.js';
export type { BusSpec, DeviceSpec, Endpoint, Rig } from './rig/rig.js';
export type { RigDefinition } from './rig/schema.js';
export { shorthandRig } from './rig/shorthand.js';
export { defineRig, MAX_RIG_BYTES, type RigSource, readRig } from './rig/source.js';
export { Simulation, type SimulationOptions } from './simulation.js';
export { escapeBytes, printable, unescapeBytes } from './text/bytes.js';
export { decodeFile } from './text/decode.js';
export { unknownName } from './text/suggest.js';
export { MAX_TRANSCRIPT_BYTES, readTranscript, type Transcript, type TranscriptCase } from './transcript/read.js';
export { type CaseResult, type Difference, runCase, type Stage } from './transcript/run.js';
export { SimulatedStage } from './transcript/simulated-stage.js';
export { parseDurationMs, parseFault } from './transcript/steps.js';
export { StepWriter, transcriptHeader } from './transcript/write.js';
export type { HostSpeed } from './wire/host-line.js';
export type { Host, VirtualBus } from './wire/wire.js';
