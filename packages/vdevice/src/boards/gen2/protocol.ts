import { CommandFramer, explainCommand, explainReply, ReplyFramer } from '@vbus/proto-gen2';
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

export const gen2Protocol: Protocol = {
  name: 'gen2',
  lineEnd: '\n',
  example: () => 'read current_1',
  createSplitter,
  explainCommand(bytes) {
    const framer = new CommandFramer();
    const frame = Array.from(bytes, (byte) => framer.push(byte)).findLast((each) => each && 'text' in each);
    if (frame?.kind === 'line') return explainCommand(frame.text);
    if (frame?.kind === 'too-long') return 'not a command: the line is too long';
    return frame && 'Ctrl-C: drop the line so far';
  },
  explainReply(bytes) {
    const meanings = new ReplyFramer().push(bytes).map((reply) => explainReply(reply));
    return meanings.length > 0 ? meanings.join('; ') : undefined;
  },
};
