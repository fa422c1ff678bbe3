import {
  type CommandFrame,
  CommandFramer,
  explainCommand,
  explainReply,
  parseCommand,
  ReplyFramer,
} from '@vbus/proto-gen2';
import type { ByteRole, Protocol } from '../../board/protocol.js';

const LF = 0x0a;

function createSplitter(): (byte: number) => ByteRole {
  const framer = new CommandFramer();
  return (byte) => {
    const frame = framer.push(byte);
    if (frame && 'text' in frame) return 'end';
    // The editor passes over an LF only where it completes a CR LF.
    return byte === LF ? 'tail' : 'more';
  };
}

function lastLineOf(bytes: Uint8Array): CommandFrame | undefined {
  const framer = new CommandFramer();
  return Array.from(bytes, (byte) => framer.push(byte)).findLast((each) => each && 'text' in each);
}

export const gen2Protocol: Protocol = {
  name: 'gen2',
  lineEnd: '\n',
  example: () => 'read current_1',
  createSplitter,
  explainCommand(bytes) {
    const frame = lastLineOf(bytes);
    if (frame?.kind === 'line') return explainCommand(frame.text);
    if (frame?.kind === 'too-long') return 'not a command: the line is too long';
    return frame && 'Ctrl-C: drop the line so far';
  },
  explainReply(bytes, command) {
    // The echo may have gone ahead, and shows neither tabs nor erasures, so the command is the better witness.
    const line = command && lastLineOf(command);
    const parsed = parseCommand(line?.kind === 'line' ? line.text : '');
    const asked = parsed.ok ? parsed.command : undefined;
    const replies = new ReplyFramer().push(bytes);
    const meanings = replies.map((reply) => explainReply(reply, reply === replies.at(-1) ? asked : undefined));
    return meanings.length > 0 ? meanings.join('; ') : undefined;
  },
};
