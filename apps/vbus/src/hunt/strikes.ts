// Chooses the strikes of a hunt, each of which is one fault on one command.
import { escapeBytes, type FaultKind, type Rig, UsageError, unknownName } from '@vbus/vdevice';
import type { Frame, Frames } from './frames.js';

interface Strikable {
  readonly onReplies?: boolean;
  /** Whether it takes one board, where the bus has several. */
  readonly onBoard?: boolean;
  readonly keys?: string;
  tell(command: string, board: string): string;
}

const KINDS = {
  'lost-command': { tell: (command) => `${command} was lost` },
  'lost-reply': { onReplies: true, tell: (command) => `the reply to ${command} was lost` },
  delay: { onReplies: true, keys: 'delayMs=2000', tell: (command) => `the reply to ${command} came 2 s late` },
  'corrupt-reply': { onReplies: true, tell: (command) => `a bit flipped in the reply to ${command}` },
  'power-loss': {
    onBoard: true,
    keys: 'durationMs=1000',
    tell: (command, board) => `${board} lost power for 1 s after ${command}`,
  },
  unplug: { keys: 'durationMs=1000', tell: (command) => `the adapter was unplugged for 1 s after ${command}` },
  'corrupt-command': { tell: (command) => `a bit flipped in ${command}` },
  noise: { onReplies: true, tell: (command) => `stray bytes came before the reply to ${command}` },
  split: { onReplies: true, tell: (command) => `the reply to ${command} came in parts` },
  echo: { tell: (command) => `the adapter sent ${command} back` },
} satisfies Partial<Record<FaultKind, Strikable>>;

export type StrikeKind = keyof typeof KINDS;

/** `match` takes 256 characters, and a byte's escape has four. */
const MAX_MATCH_BYTES = 64;

export function parseKinds(text: string): StrikeKind[] {
  const kinds = [...new Set(text.split(',').map((kind) => kind.trim().toLowerCase()))];
  const unknown = kinds.find((kind) => !Object.hasOwn(KINDS, kind));
  if (unknown === 'jam' || unknown === 'stuck-sensor')
    throw new UsageError(`--kinds: ${unknown} does not strike a command. Set it for every run with --fault`);
  if (unknown !== undefined) throw new UsageError(`--kinds: ${unknownName('kind', unknown, Object.keys(KINDS))}`);
  return kinds as StrikeKind[];
}

export interface Strike {
  readonly kind: StrikeKind;
  readonly shape: string;
  /** In the escapes of transcripts, without its line end. */
  readonly command: string;
  /** What `--fault` is given, and the same in words. It is worked out on demand, as it reads the whole run. */
  describe(): { fault: string; story: string };
}

/** A command of the clean run, and the first reply to it. Both are places in the order of frames. */
interface Use {
  readonly frame: Frame;
  readonly at: number;
  replyAt?: number;
}

function ordinal(count: number): string {
  const suffixes: Record<string, string> = { one: 'st', two: 'nd', few: 'rd' };
  return `${count}${suffixes[new Intl.PluralRules('en', { type: 'ordinal' }).select(count)] ?? 'th'}`;
}

/** The first use of each distinct command on each board, and then the last use of those that have several. */
function usesIn({ distinct, order }: Frames): [Use[], Use[]] {
  const [firsts, lasts] = [new Map<string, Use>(), new Map<string, Use>()];
  const latest = new Map<string, Use>();
  order.forEach((place, at) => {
    const frame = distinct[place] as Frame;
    const before = latest.get(frame.bus);
    if (frame.from === 'board') {
      if (before?.frame.devices.includes(frame.devices[0] as string)) before.replyAt ??= at;
      return;
    }
    const use = { frame, at };
    latest.set(frame.bus, use);
    const key = JSON.stringify([frame.devices, frame.shape]);
    if (frame.devices.length > 0) (firsts.has(key) ? lasts : firsts).set(key, use);
  });
  return [[...firsts.values()], [...lasts.values()]];
}

function strikeOn({ frame, at, replyAt }: Use, kind: StrikeKind, { distinct, order }: Frames, rig: Rig): Strike[] {
  const { onReplies, onBoard, keys, tell }: Strikable = KINDS[kind];
  const struckAt = onReplies ? replyAt : at;
  if (struckAt === undefined) return [];
  const bare = frame.command.replace(/[\r\n]+$/, '');
  const command = escapeBytes(bare || frame.command);
  const countBefore = (end: number, counts: (other: Frame) => boolean): number => {
    const counted = distinct.map((other) => other.bus === frame.bus && counts(other));
    return order.reduce((sum, place, index) => sum + Number(index < end && counted[place]), 0);
  };
  const describe = (): { fault: string; story: string } => {
    const hasNeighbours = rig.buses.find(({ name }) => name === frame.bus)?.devices.length !== 1;
    const device = onBoard && hasNeighbours ? frame.devices[0] : undefined;
    const match = (bare || frame.command).slice(0, MAX_MATCH_BYTES);
    const skip = countBefore(
      struckAt,
      (other) =>
        other.from === (onReplies ? 'board' : 'host') &&
        other.command.includes(match) &&
        (device === undefined || other.devices.includes(device)),
    );
    const target = device === undefined ? rig.buses.length > 1 && `bus=${frame.bus}` : `device=${device}`;
    // A quote would be taken for the start of a quoted value.
    const escaped = escapeBytes(match).replace(/[ "']/g, (character) => `\\x${character.charCodeAt(0).toString(16)}`);
    const fault = [kind, target, `match=${escaped}`, `skip=${skip}`, 'count=1', keys].filter(Boolean).join(' ');
    const isSame = (other: Frame): boolean => other === frame;
    const time = countBefore(order.length, isSame) > 1 ? ` (${ordinal(countBefore(at, isSame) + 1)} time)` : '';
    const where = rig.buses.length > 1 ? ` on ${frame.bus}` : '';
    return { fault, story: tell(`"${command}"${time}${where}`, frame.devices[0] as string) };
  };
  return [{ kind, shape: frame.shape, command, describe }];
}

/** In the order in which a hunt that cannot make them all should make them. */
export function planStrikes(frames: Frames, kinds: readonly StrikeKind[], rig: Rig): Strike[] {
  return usesIn(frames).flatMap((uses) =>
    kinds.flatMap((kind) => uses.flatMap((use) => strikeOn(use, kind, frames, rig))),
  );
}
