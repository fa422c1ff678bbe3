import { UsageError } from '../errors.js';

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Our files start with an ASCII character, which shows UTF-16 even where there is no byte-order mark.
  if (first === 0) return 'utf-16be';
  return second === 0 ? 'utf-16le' : 'utf-8';
}

function decode(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) throw new UsageError(`${file}: this is not text in UTF-8 or UTF-16; save it as UTF-8`);
  // An accent from a legacy code page does no harm in a comment.
  const line = text.split(/\r\n?|\n/).findIndex((content) => content.replace(/(^|\s)#.*/, '').includes('\ufffd'));
  if (line >= 0) throw new UsageError(`${file}:${line + 1}: this is not valid ${encoding}; save the file as UTF-8`);
  return text;
}

/** A file as people save it, in UTF-8 or UTF-16 and with any line ends, as plain text with LF. */
export function decodeFile(source: Uint8Array | string, file: string, maxBytes: number): string {
  if (source.length > maxBytes) throw new UsageError(`${file}: it is larger than the limit of ${maxBytes} bytes`);
  const text = typeof source === 'string' ? source : decode(source, file);
  return text
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n?/g, (end) => (end.endsWith('\n') ? '\n' : '\n'.repeat(end.length)));
}
