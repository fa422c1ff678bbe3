import type { BoardModel, Protocol } from '@vbus/vdevice';

/** A frame as some models read it. */
export interface Reading {
  readonly models: readonly string[];
  readonly meaning: string;
}

export interface Explained {
  readonly frame: Uint8Array;
  readonly readings: readonly Reading[];
}

/** What people leave off when they copy a reply. */
const REPLY_ENDINGS = ['', '\r\n', '\x03\r\n'];

function ended(frame: Uint8Array, ending: string): Uint8Array {
  return Buffer.concat([frame, Buffer.from(ending, 'latin1')]);
}

/** A family that takes any line for its own says in these words that it cannot read one. */
export function isRefusal(meaning: string): boolean {
  return meaning.startsWith('not a command');
}

function meaningOf(protocol: Protocol, frame: Uint8Array): string | undefined {
  const reply = REPLY_ENDINGS.map((ending) => protocol.explainReply(ended(frame, ending))).find(Boolean);
  if (reply) return `reply: ${reply}`;
  const command = protocol.explainCommand(frame) ?? protocol.explainCommand(ended(frame, protocol.lineEnd));
  return command && (isRefusal(command) ? command : `command: ${command}`);
}

function framesOf(protocol: Protocol, bytes: Uint8Array): Uint8Array[] {
  const roleOf = protocol.createSplitter();
  const roles = Array.from(bytes, (byte) => roleOf(byte));
  const ends = roles.flatMap((role, index) => {
    const isLast = index === roles.length - 1;
    return isLast || (role !== 'more' && roles[index + 1] !== 'tail') ? [index + 1] : [];
  });
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}

function readingsOf(models: readonly BoardModel[], frame: Uint8Array): Reading[] {
  const byMeaning = new Map<string, string[]>();
  for (const { name, protocol } of models) {
    const meaning = meaningOf(protocol, frame);
    if (meaning) byMeaning.set(meaning, [...(byMeaning.get(meaning) ?? []), name]);
  }
  return [...byMeaning].map(([meaning, names]) => ({ models: names, meaning }));
}

/** Cuts bytes into frames, and reads each as every model that knows its form does. */
export function explainBytes(bytes: Uint8Array, models: readonly BoardModel[]): Explained[] {
  // A board with no address takes any line for its own, so it is asked only when no other knows the bytes.
  const knowing = models.filter(({ addresses, protocol }) => addresses.length > 0 && meaningOf(protocol, bytes));
  const readers = knowing.length > 0 ? knowing : models.filter(({ addresses }) => addresses.length === 0);
  const protocol = readers[0]?.protocol;
  const isWholeReply = knowing.length === 0 && protocol?.explainReply(bytes) !== undefined;
  const frames = protocol && !isWholeReply ? framesOf(protocol, bytes) : [bytes];
  return frames.map((frame) => ({ frame, readings: readingsOf(readers, frame) }));
}
