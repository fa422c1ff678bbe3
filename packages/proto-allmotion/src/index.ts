export { addressCharacter, addressOf, GLOBAL_ADDRESS, groupOf } from './address.js';
export { type CommandEvent, CommandFramer, MAX_COMMAND_CHARACTERS } from './command-framer.js';
export { explainCommandEvent, explainReply } from './explain.js';
export { type CommandFrame, encodeCommand, encodeReply, quote, type Reply } from './frame.js';
export { type Command, needsNoRun, operandProblem, type ParsedString, parseString } from './grammar.js';
export { identifyAllMotion } from './identity.js';
export { ALLMOTION_MODELS, type AllMotionModel } from './models.js';
export { type ReplyEvent, ReplyFramer } from './reply-framer.js';
export { decodeStatus, describeError, describeStatus, ERROR, encodeStatus, type Status } from './status.js';
export {
  allows,
  type CommandRow,
  type CommandTable,
  type Dialect,
  describeOperand,
  type Evidence,
  type Operand,
  oneOf,
  range,
} from './table.js';
export { DT_COMMANDS } from './tables/shared.js';
