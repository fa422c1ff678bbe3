const NAMED_ESCAPES: Readonly<Record<string, string>> = { '\r': 'r', '\n': 'n', '\t': 't', '\\': '\\' };
const NAMED_BYTES: Readonly<Record<string, number>> = { r: 0x0d, n: 0x0a, t: 0x09, '\\': 0x5c };
const MAX_QUOTED_BYTES = 80;

/** One byte per character. */
export function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** One character per byte. */
export function textOf(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

function escapeCharacter(character: string): string {
  return `\\${NAMED_ESCAPES[character] ?? `x${character.charCodeAt(0).toString(16).padStart(2, '0')}`}`;
}

/** Bytes as printable ASCII, in the notation of transcripts. A string is one byte per character. */
export function escapeBytes(bytes: Uint8Array | string): string {
  return (typeof bytes === 'string' ? bytes : textOf(bytes)).replace(/[^ -[\]-~]/g, escapeCharacter);
}

/** The reverse of `escapeBytes`. Other characters are sent as UTF-8. */
export function unescapeBytes(text: string): Uint8Array {
  const raw = textOf(new TextEncoder().encode(text));
  return bytesOf(
    raw.replace(/\\(x[0-9a-fA-F]{2}|[rnt\\])/g, (_, name: string) =>
      String.fromCharCode(NAMED_BYTES[name] ?? Number.parseInt(name.slice(1), 16)),
    ),
  );
}

/** Bytes for a note: escaped, in quotes, and cut short if long. */
export function quote(bytes: Uint8Array | string): string {
  const cut = bytes.length > MAX_QUOTED_BYTES;
  return `"${escapeBytes(bytes.slice(0, MAX_QUOTED_BYTES))}${cut ? '...' : ''}"`;
}

/** Text of any origin with its control characters escaped, so that it cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, escapeCharacter).replace(/[\u202a-\u202e\u2066-\u2069]/g, '\ufffd');
}
