import { type BoardModel, builtInModels, type Protocol } from '@vbus/vdevice';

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

/** A user's protocol may throw at bytes that are not its own. */
function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function meaningsOf(model: BoardModel, frame: Uint8Array): string[] {
  const { protocol } = model;
  const firstOf = (endings: readonly string[], read: (bytes: Uint8Array) => string | undefined): string | undefined =>
    endings.map((ending) => attempt(() => read(ended(frame, ending)))).find((text) => typeof text === 'string' && text);
  const isOwn = !builtInModels.includes(model);
  const reply = firstOf(isOwn ? ['', protocol.lineEnd] : REPLY_ENDINGS, (bytes) => protocol.explainReply(bytes));
  const command = firstOf(['', protocol.lineEnd], (bytes) => protocol.explainCommand(bytes));
  const meanings = [reply && `reply: ${reply}`, command && (isRefusal(command) ? command : `command: ${command}`)];
  // On a bus the direction is known, so a user's protocol need not tell a command from a reply.
  return meanings.flatMap((meaning) => meaning || []).slice(0, isOwn ? 2 : 1);
}

function framesOf(protocol: Protocol, bytes: Uint8Array): Uint8Array[] {
  const roleOf = attempt(() => protocol.createSplitter());
  const roles = Array.from(bytes, (byte) => attempt(() => roleOf?.(byte)) ?? 'more');
  const ends = roles.flatMap((role, index) => {
    const isLast = index === roles.length - 1;
    return isLast || (role !== 'more' && roles[index + 1] !== 'tail') ? [index + 1] : [];
  });
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}

function readingsOf(models: readonly BoardModel[], frame: Uint8Array): Reading[] {
  const byMeaning = new Map<string, string[]>();
  for (const model of models) {
    for (const meaning of meaningsOf(model, frame))
      byMeaning.set(meaning, [...(byMeaning.get(meaning) ?? []), model.name]);
  }
  return [...byMeaning].map(([meaning, names]) => ({ models: names, meaning }));
}

/** Whether a model reads the bytes, or for a user's model, the first frame of them. */
function knows(model: BoardModel, bytes: Uint8Array): boolean {
  const first = builtInModels.includes(model) ? [] : framesOf(model.protocol, bytes).slice(0, 1);
  return [bytes, ...first].some((frame) => meaningsOf(model, frame).length > 0);
}

/** Cuts bytes into frames, and reads each as every model that knows its form does. */
export function explainBytes(bytes: Uint8Array, models: readonly BoardModel[]): Explained[] {
  // A board with no address may take any line for its own, so it is asked only when no other knows the bytes.
  const knowing = models.filter((model) => model.addresses.length > 0 && knows(model, bytes));
  const alone = models.filter(
    (model) => model.addresses.length === 0 && (builtInModels.includes(model) || knows(model, bytes)),
  );
  const readers = knowing.length > 0 ? knowing : alone;
  const [first] = readers;
  const isWholeReply =
    first && knowing.length === 0 && builtInModels.includes(first) && first.protocol.explainReply(bytes) !== undefined;
  const frames = first && !isWholeReply ? framesOf(first.protocol, bytes) : [bytes];
  return frames.map((frame) => {
    const readings = readingsOf(readers, frame);
    const isUnderstood = readings.some(({ meaning }) => !isRefusal(meaning));
    return { frame, readings: readings.filter(({ meaning }) => !isUnderstood || !isRefusal(meaning)) };
  });
}
