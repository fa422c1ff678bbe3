export { AXES_PER_CARD, axisIndex, CARD_ADDRESSES, cardAddress } from './address.js';
export { attainableBaudRate, requestedBaudRate } from './baud.js';
export { type AxisStatus, decodeOptions, decodeStatus, encodeOptions, encodeStatus, type Options } from './bits.js';
export {
  addressOf,
  type Command,
  checksum,
  effectiveParameters,
  encodeCommand,
  type ParsedCommand,
  parseCommand,
  type Refusal,
} from './command.js';
export { type CommandFrame, CommandFramer, MAX_COMMAND_BYTES } from './command-framer.js';
export {
  ANALOG_CHANNELS,
  COMMANDS,
  type CommandName,
  type CommandRow,
  DIGITAL_CHANNELS,
  type Evidence,
  type Parameter,
} from './commands.js';
export { explainCommand, explainFrame, explainReply } from './explain.js';
export { encodeReply, parseReply, type Reply, ReplyFramer } from './reply.js';
