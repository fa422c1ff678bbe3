import { decodeStatus, ERROR, type Reply, ReplyFramer } from '@vbus/proto-allmotion';
import type { Line } from '../wire/line.js';
import type { Peer, Protocol } from '../wire/request.js';

export type Framing = Reply['framing'];
/**
 * What the data of a reply looks like. A command string has no spaces or dots, and a version has. A `ping` is a number
 * that a running string is known to send, and a `maybe-ping` is one that some other string might.
 */
export type Data = 'empty' | 'numbers' | 'string' | 'identity' | 'ping' | 'maybe-ping';

const MAX_PING = 65_000;
const REFUSALS: readonly number[] = [
  ERROR.badCommand,
  ERROR.communications,
  ERROR.notInitialized,
  ERROR.moveNotAllowed,
  ERROR.commandOverflow,
];

export function shape(framing: Framing, data: Data): string {
  return `${framing} ${data}`;
}

/** Whether the reply says that its own command was not taken. Other errors belong to earlier commands. */
export function isRefusal({ status, data }: Reply): boolean {
  return data === '' && REFUSALS.includes(decodeStatus(status).error);
}

/** The number, if the frame could have come from a `p`. */
export function pingIn({ status, data }: Reply): number | undefined {
  return /^\d{1,5}$/.test(data) && Number(data) <= MAX_PING && !decodeStatus(status).ready ? Number(data) : undefined;
}

export function decodeReplies(): { push(bytes: Uint8Array): Reply[] } {
  const framer = new ReplyFramer('\r');
  return {
    push: (bytes) => framer.push(bytes).flatMap(({ kind, reply }) => (kind === 'reply' ? lastFrameOf(reply) : [])),
  };
}

/** Noise that happens to hold "/0" starts a false frame, which swallows the true one. */
function lastFrameOf(reply: Reply): Reply {
  const [, status, data = ''] = /^(?:.*\/)?\/?0([@-\x7f])([-\d,]*)$/.exec(reply.data) ?? [];
  const isSwallowed = status !== undefined && (reply.data.includes('/') || reply.status === 0x2f);
  return isSwallowed ? { ...reply, status: status.charCodeAt(0), data } : reply;
}

export class DtProtocol implements Protocol<Reply> {
  /** The numbers that each board's running string may send unasked. */
  readonly pings = new Map<Peer, Set<number>>();
  readonly decoder = decodeReplies;

  constructor(private readonly line: Line) {}

  shapesOf(reply: Reply): string[] {
    return this.#dataOf(reply).map((data) => shape(reply.framing, data));
  }

  unasked(reply: Reply): void {
    const value = pingIn(reply);
    if (value !== undefined) this.line.notify((events) => events.emit('ping', value));
  }

  #dataOf(reply: Reply): Data[] {
    const { data } = reply;
    if (data === '') return isRefusal(reply) ? ['empty', 'numbers'] : ['empty'];
    const ping = pingIn(reply);
    if (ping !== undefined && [...this.pings.values()].some((values) => values.has(ping))) return ['ping'];
    if (ping !== undefined) return ['maybe-ping'];
    if (/^-?\d{1,10}(,-?\d{1,10})*,?$/.test(data)) return ['numbers'];
    return [/^[\w!,-]+$/.test(data) ? 'string' : 'identity'];
  }
}
