import {
  addressCharacter,
  CommandFramer,
  type Dialect,
  explainCommandEvent,
  type Reply,
  ReplyFramer,
} from '@vbus/proto-allmotion';
import type { ByteRole, Protocol } from '../../board/protocol.js';

const STX = 0x02;
const ETX = 0x03;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const SLASH = 0x2f;

/** The settings of the address switch. */
export const ADDRESSES = Array.from({ length: 16 }, (_, index) => index + 1);

/** The address character of the last frame in a whole command. */
export function addressIn(command: Uint8Array): string | undefined {
  // The last byte is a CR or a checksum, and starts nothing.
  for (let at = command.length - 2; at >= 0; at--) {
    if (command[at] === STX) return String.fromCharCode(command[at + 1] ?? 0);
    if (command[at] === SLASH) return String.fromCharCode(command.find((byte, i) => i > at && byte !== SPACE) ?? 0);
  }
  return undefined;
}

function createSplitter(): (byte: number) => ByteRole {
  let state: 'line' | 'line-ended' | 'oem' | 'checksum' = 'line';
  return (byte) => {
    const previous = state;
    if (previous === 'checksum') {
      state = 'line-ended';
      return 'end';
    }
    if (previous === 'line-ended' && byte === LF) return 'tail';
    if (byte === STX) state = 'oem';
    else if (previous === 'oem' && byte !== SLASH) state = byte === ETX ? 'checksum' : 'oem';
    else state = byte === CR ? 'line-ended' : 'line';
    return state === 'line-ended' ? 'end' : 'more';
  };
}

/** How an onlooker follows the traffic of one model. */
export function dtProtocol(name: string, dialect: Dialect, explainReply: (reply: Reply) => string): Protocol {
  return {
    name,
    lineEnd: '\r',
    example: (address) => `/${addressCharacter(address ?? 1)}&`,
    createSplitter,
    explainCommand(bytes: Uint8Array): string | undefined {
      const event = new CommandFramer().push(bytes).at(-1);
      return event && explainCommandEvent(dialect, event);
    },
    explainReply(bytes: Uint8Array): string | undefined {
      const [event] = new ReplyFramer().push(bytes);
      return event && (event.kind === 'reply' ? explainReply(event.reply) : 'an OEM reply with a wrong checksum');
    },
  };
}
