import { CommandFramer, decodeOptions, explainCommand, explainReply, parseCommand, ReplyFramer } from '@vbus/proto-kta';
import type { ByteRole, Protocol } from '../../board/protocol.js';
import { textOf } from '../../text/bytes.js';

const AT = 0x40;
const DONE = 0x21;
const RELATIVE_MOVE = /RMOV|SRMV/i;

/** The line that a card would act on: from the last `@` up to the line end. */
export function lineOf(command: Uint8Array): string | undefined {
  return /@[^@\r\n]*(?=[\r\n]|$)/.exec(textOf(command))?.[0];
}

/** Whether a line turns checksum mode on or off. */
function checksumSetBy(line: string): boolean | undefined {
  const parsed = parseCommand(line);
  const value = parsed.ok && parsed.command.name === 'OPTN' ? parsed.command.parameters[0] : undefined;
  return value === undefined ? undefined : decodeOptions(value).checksum;
}

/** An onlooker cannot see a card's saved options, so it goes by the last `OPTN`, and knows a correct checksum by sight. */
function createSplitter(): (byte: number) => ByteRole {
  const framer = new CommandFramer();
  let expectsChecksum = false;
  let nextExpectsChecksum = false;
  let ended = false;
  let sum = 0;
  return (byte) => {
    const isLineEnd = byte === 0x0d || byte === 0x0a;
    const isChecksum = byte === sum ? expectsChecksum || byte !== AT : expectsChecksum && byte !== AT;
    if (ended && (isLineEnd || isChecksum)) {
      ended = isLineEnd;
      sum ^= byte;
      return 'tail';
    }
    const frame = framer.push(byte);
    sum = byte === AT ? AT : sum ^ byte;
    ended = frame?.kind === 'line';
    if (frame?.kind === 'line') {
      expectsChecksum = nextExpectsChecksum;
      nextExpectsChecksum = checksumSetBy(frame.text) ?? expectsChecksum;
    }
    return isLineEnd ? 'end' : 'more';
  };
}

export const ktaProtocol: Protocol = {
  name: 'kta',
  lineEnd: '\r\n',
  example: (address = 1) => `@${address} PSTT`,
  createSplitter,
  unasked: { includes: (frame) => frame[0] === DONE, isRepeatable: (command) => !RELATIVE_MOVE.test(textOf(command)) },
  explainCommand(bytes) {
    const line = lineOf(bytes);
    return line !== undefined && /^@\d/.test(line) ? explainCommand(line) : undefined;
  },
  explainReply(bytes, command) {
    const parsed = parseCommand((command && lineOf(command)) ?? '');
    const asked = parsed.ok ? parsed.command : undefined;
    const replies = new ReplyFramer().push(bytes).filter(({ kind }) => kind !== 'text');
    if (replies.length > 0) return replies.map((reply) => explainReply(reply, asked)).join('; ');
    return textOf(bytes).includes('KTA-290') ? 'the banner of a card that has just started' : undefined;
  },
};
