import { toBytes, XOFF, XON } from './text.js';

/** What comes between the echo of a line and the next prompt. */
export type Reply =
  | { readonly kind: 'empty' }
  | { readonly kind: 'value'; readonly value: number }
  /** The manual gives no format for errors, so a real controller's may arrive as `text`. */
  | { readonly kind: 'error'; readonly message: string }
  | { readonly kind: 'text'; readonly lines: readonly string[] };

/** A reply, and the echo that says which line it answers. */
export type ReplyFrame = Reply & { readonly echo: string };

const PROMPT = '$ ';
const ERROR_PREFIX = 'error: ';
const MAX_REPLY_BYTES = 8192;

function linesOf(reply: Reply): readonly string[] {
  switch (reply.kind) {
    case 'empty':
      return [];
    case 'value':
      return [String(reply.value)];
    case 'error':
      return [ERROR_PREFIX + reply.message];
    case 'text':
      return reply.lines;
  }
}

/** All that the controller sends once a line ends: the echo of that end, the reply and the prompt. */
export function encodeReply(reply: Reply): Uint8Array {
  return toBytes(['', ...linesOf(reply), PROMPT].join('\r\n'));
}

/** Reads everything from one prompt up to the next, without either. */
export function parseReply(text: string): ReplyFrame {
  const [echo = '', ...rest] = text.split(/\r?\n/);
  const lines = rest.filter((line) => line !== '');
  const [line] = lines;
  if (line === undefined) return { kind: 'empty', echo };
  if (lines.length > 1) return { kind: 'text', lines, echo };
  if (/^-?\d{1,10}$/.test(line)) return { kind: 'value', value: Number(line), echo };
  if (line.startsWith(ERROR_PREFIX)) return { kind: 'error', message: line.slice(ERROR_PREFIX.length), echo };
  return { kind: 'text', lines, echo };
}

/** Finds replies in the bytes that a host hears. It keeps the first 8192 bytes of each. */
export class ReplyFramer {
  #text = '';
  #tail = '';

  push(bytes: Uint8Array): ReplyFrame[] {
    const frames: ReplyFrame[] = [];
    for (const byte of bytes) {
      if (byte === XON || byte === XOFF) continue;
      const character = String.fromCharCode(byte);
      if (this.#text.length < MAX_REPLY_BYTES) this.#text += character;
      // Only at the start of a line is "$ " a prompt: an echo may hold one too.
      this.#tail = this.#tail.slice(-PROMPT.length) + character;
      if (this.#tail !== `\n${PROMPT}`) continue;
      frames.push(parseReply(this.#text.slice(0, -PROMPT.length)));
      this.#text = '';
    }
    return frames;
  }
}
