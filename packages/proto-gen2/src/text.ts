export const XON = 0x11;
export const XOFF = 0x13;
export const CTRL_C = 0x03;

export function toBytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Makes text from the wire safe to show: no control character reaches a terminal. */
export function printable(text: string): string {
  return text.replace(/[^ -~]/g, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
