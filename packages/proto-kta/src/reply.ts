import { isAddress } from './address.js';
import { CR, LF, toBytes } from './text.js';

export type Reply =
  /** `#AA`, with any values: the card took the command. */
  | { readonly kind: 'ack'; readonly address: number; readonly values: readonly number[] }
  /** `!AA`, sent unasked: that axis has finished. */
  | { readonly kind: 'done'; readonly address: number }
  /** Any other line: the power-up banner, or noise. */
  | { readonly kind: 'text'; readonly text: string };

/** How many lines a card sends when it starts. */
export const BANNER_LINES = 5;

const MAX_REPLY_BYTES = 255;

export function encodeReply(reply: Reply): Uint8Array {
  if (reply.kind === 'text') return toBytes(`${reply.text}\r\n`);
  const address = String(reply.address).padStart(2, '0');
  return toBytes(reply.kind === 'done' ? `!${address}\r\n` : `${[`#${address}`, ...reply.values].join(' ')}\r\n`);
}

/** Reads one line, without its line end. */
export function parseReply(line: string): Reply {
  const [, mark, digits, values = ''] = /^([#!])(\d\d)((?: -?\d{1,10})*) ?$/.exec(line) ?? [];
  const address = Number(digits);
  if (!isAddress(address) || (mark === '!' && values !== '')) return { kind: 'text', text: line };
  if (mark === '!') return { kind: 'done', address };
  return { kind: 'ack', address, values: values.split(' ').slice(1).map(Number) };
}

/** Finds replies in the bytes that a host hears. It keeps the first 255 bytes of a line, and skips empty lines. */
export class ReplyFramer {
  #line = '';

  push(bytes: Uint8Array): Reply[] {
    const replies: Reply[] = [];
    for (const byte of bytes) {
      if (byte === LF) {
        if (this.#line !== '') replies.push(parseReply(this.#line));
        this.#line = '';
      } else if (byte !== CR && this.#line.length < MAX_REPLY_BYTES) {
        this.#line += String.fromCharCode(byte);
      }
    }
    return replies;
  }
}
