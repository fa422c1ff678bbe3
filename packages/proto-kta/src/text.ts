export const CR = 0x0d;
export const LF = 0x0a;

export function toBytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function hex(byte: number): string {
  return byte.toString(16).toUpperCase().padStart(2, '0');
}

/** Quotes text from the wire, so that no control character reaches a terminal. */
export function quote(text: string): string {
  return `"${text.replace(/[^ -~]/g, (character) => `\\x${hex(character.charCodeAt(0))}`)}"`;
}
