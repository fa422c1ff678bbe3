const NAMED_BYTES: Readonly<Record<string, string>> = { r: '0d', n: '0a', t: '09', '\\': '5c' };

/** Splits bytes in the notation of transcripts. The parts at odd places are runs of escapes. */
export function splitEscapes(bytes: string): string[] {
  return bytes.split(/((?:\\x..|\\.)+)/);
}

/** Bytes in the notation of transcripts, as `2f 31 0d`. */
export function toHex(bytes: string): string {
  return [...bytes.matchAll(/\\x(..)|\\(.)|./g)]
    .map(([text, hex, name]) => hex ?? NAMED_BYTES[name ?? ''] ?? text.charCodeAt(0).toString(16))
    .join(' ');
}

/** Without the bytes that have no character, such as a line end. */
export function visiblePart(bytes: string): string {
  return bytes.replace(/(\\x..|\\.)+/g, ' ').trim();
}

export function byteCount(bytes: string): number {
  return bytes.replace(/\\x..|\\./g, '.').length;
}
