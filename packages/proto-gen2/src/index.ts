export {
  type Config,
  decodeConfig,
  decodeStatus,
  decodeVersion,
  decodeVersionDate,
  encodeStatus,
  encodeVersion,
  encodeVersionDate,
  MOTION_STATES,
  MOTOR_TYPES,
  type MotionState,
  type MotorType,
  type Status,
  type VersionDate,
} from './bits.js';
export {
  COMMANDS,
  type Command,
  type CommandName,
  type CommandRow,
  checkCommand,
  encodeCommand,
  formatCommand,
  type ParsedCommand,
  parseCommand,
  type Refusal,
  usage,
} from './command.js';
export { type CommandFrame, CommandFramer, MAX_LINE_BYTES } from './command-framer.js';
export { explainCommand, explainReply } from './explain.js';
export {
  type Evidence,
  LIMIT_REQUESTS,
  type Range,
  REGISTER_NAMES,
  REGISTERS,
  type RegisterName,
  type RegisterRow,
  SUBCLASSES,
  type Subclass,
  wireName,
} from './registers.js';
export { encodeReply, parseReply, type Reply, type ReplyFrame, ReplyFramer } from './reply.js';
export { CTRL_C, XOFF, XON } from './text.js';
