export const STX = 0x02;
export const ETX = 0x03;
export const CR = 0x0d;
export const SLASH = 0x2f;
/** Every reply is addressed to the host, which is address `0`. */
export const HOST = 0x30;
export const SEQUENCE_BASE = 0x30;
export const REPEAT_BIT = 0x08;

/** A command on the wire. `address` is its one address character, and `text` the string that follows it. */
export type CommandFrame =
  | { readonly framing: 'dt'; readonly address: string; readonly text: string }
  | {
      readonly framing: 'oem';
      readonly address: string;
      readonly text: string;
      /** 0 to 7. */
      readonly sequence: number;
      /** Set on a frame that is sent again: a board that has seen this sequence number does not run it twice. */
      readonly repeat: boolean;
    };

export interface Reply {
  readonly framing: 'dt' | 'oem';
  /** The status byte as it is on the wire. */
  readonly status: number;
  readonly data: string;
}

/** Throws a RangeError for a frame that would not arrive as the one command it is meant to be. */
export function encodeCommand(frame: CommandFrame): Uint8Array {
  const { address, text } = frame;
  const code = address.charCodeAt(0);
  if (address.length !== 1 || code > 0x7f || code === SLASH || code === STX || code === CR) {
    throw new RangeError(`${quote(address)} cannot be a DT address`);
  }
  if (/[^ -~]|\//.test(text)) {
    throw new RangeError(`A command string holds printable ASCII other than "/", and ${quote(text)} does not`);
  }
  if (frame.framing === 'dt') return bytesOf(`/${address}${text}\r`);
  if (!Number.isInteger(frame.sequence) || frame.sequence < 0 || frame.sequence > 7) {
    throw new RangeError(`An OEM sequence number is 0 to 7, not ${frame.sequence}`);
  }
  const sequence = String.fromCharCode(SEQUENCE_BASE | frame.sequence | (frame.repeat ? REPEAT_BIT : 0));
  return bytesOf(withChecksum(`\x02${address}${sequence}${text}\x03`));
}

/** `ending` follows the ETX of a DT reply. An OEM reply ends with its checksum instead. */
export function encodeReply({ framing, status, data }: Reply, ending = '\r\n'): Uint8Array {
  const body = `0${String.fromCharCode(status)}${data}\x03`;
  // The leading FF gives an RS-485 line time to turn round.
  return bytesOf(framing === 'dt' ? `\xff/${body}${ending}` : `\xff${withChecksum(`\x02${body}`)}`);
}

/** Text from the wire in double quotes, with anything unprintable escaped, so that it is safe in a log. */
export function quote(text: string): string {
  const escaped = text.replace(/[^ -~]/g, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return `"${escaped}"`;
}

function withChecksum(text: string): string {
  let checksum = 0;
  for (let i = 0; i < text.length; i++) checksum ^= text.charCodeAt(i);
  return text + String.fromCharCode(checksum);
}

function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
