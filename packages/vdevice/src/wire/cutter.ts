import type { ByteRole, Protocol } from '../board/protocol.js';
import { joinBytes } from '../text/bytes.js';
import { attempt } from './attempt.js';

/** Bytes from the host that reach the boards together. */
export interface Cut {
  readonly bytes: Uint8Array;
  /** The whole command that these bytes complete, with any part sent earlier. */
  readonly command: Uint8Array | undefined;
  /** The frame so far, where these bytes complete no command and silence may yet end it. */
  readonly open: Uint8Array | undefined;
  /** What follows in the same write and belongs to that command, such as the LF after its CR. */
  readonly tail: Uint8Array;
}

/** Follows the host's stream for one family. */
interface Splitter {
  readonly protocol: Protocol;
  roleOf: ((byte: number) => ByteRole) | undefined;
  /** Bytes since silence last ended its frame. Earlier ones are no part of its next command. */
  heardBytes: number;
}

const NOTHING = new Uint8Array(0);
const ROUNDING_MS = 1e-6;
const MAX_CUT_BYTES = 256;
/** Of a longer command, an onlooker remembers the end. */
const MAX_COMMAND_BYTES = 2048;

function isSilence({ protocol }: Splitter, pauseMs: number): boolean {
  return protocol.silenceMs !== undefined && pauseMs + ROUNDING_MS >= protocol.silenceMs;
}

function lastBytes(bytes: Uint8Array, count: number): Uint8Array {
  return count >= bytes.length ? bytes : bytes.subarray(-count);
}

/** Cuts the host's stream at the end of each command, for any of the families on a bus. */
export class Cutter {
  /** The start of a command that has not ended yet. */
  unfinished: Uint8Array = NOTHING;
  /** Whether silence ends a frame for every family. */
  readonly endsOnSilence: boolean;
  private readonly splitters: readonly Splitter[];

  constructor(protocols: readonly Protocol[]) {
    this.endsOnSilence = protocols.every(({ silenceMs }) => silenceMs !== undefined);
    this.splitters = protocols.map((protocol) => ({ protocol, roleOf: protocol.createSplitter(), heardBytes: 0 }));
  }

  /** Whether a pause this long leaves no family in the middle of a frame. */
  endsFrame(pauseMs: number): boolean {
    return this.endsOnSilence && this.splitters.every((splitter) => isSilence(splitter, pauseMs));
  }

  /** The host has sent nothing for this long. */
  pause(pauseMs: number): void {
    if (this.endsFrame(pauseMs)) this.unfinished = NOTHING;
    for (const splitter of this.splitters) {
      if (!isSilence(splitter, pauseMs)) continue;
      splitter.roleOf = attempt(() => splitter.protocol.createSplitter());
      splitter.heardBytes = 0;
    }
  }

  cut(bytes: Uint8Array): Cut[] {
    const lengths: number[] = [];
    const roles = Array.from(bytes, (byte) => this.roleOf(byte, lengths));
    let commands = 0;
    const cuts: Cut[] = [];
    for (let start = 0; start < bytes.length; ) {
      const isLateTail = roles[start] === 'tail';
      let end = start + 1;
      while (!isLateTail && end < bytes.length && roles[end - 1] !== 'end' && end - start < MAX_CUT_BYTES) end++;
      let next = end;
      while (roles[next] === 'tail' && next - end < MAX_CUT_BYTES) next++;

      // A copy of a few bytes is cheaper than a view, which moves them out of V8's heap.
      const body = bytes.slice(start, end);
      const soFar = this.unfinished.length === 0 ? body : joinBytes(this.unfinished, body).subarray(-MAX_COMMAND_BYTES);
      const complete = roles[end - 1] === 'end';
      if (!isLateTail) this.unfinished = complete ? NOTHING : soFar;
      cuts.push({
        bytes: body,
        command: complete ? lastBytes(soFar, lengths[commands++] ?? soFar.length) : undefined,
        open: next === bytes.length ? this.openFrame : undefined,
        tail: next > end ? bytes.slice(end, next) : NOTHING,
      });
      start = next;
    }
    return cuts;
  }

  /** If the byte ends a command, `lengths` gets the most bytes that the command can have. */
  private roleOf(byte: number, lengths: number[]): ByteRole {
    let role: ByteRole = 'more';
    let length = 0;
    for (const splitter of this.splitters) {
      const opinion = attempt(() => splitter.roleOf?.(byte)) ?? 'more';
      splitter.heardBytes++;
      if (opinion === 'end') length = Math.max(length, splitter.heardBytes);
      if (role === 'more' || opinion === 'end') role = opinion;
    }
    if (role === 'end') lengths.push(length);
    return role;
  }

  private get openFrame(): Uint8Array | undefined {
    const splitter = this.splitters.find(({ protocol }) => protocol.silenceMs !== undefined);
    return splitter && this.unfinished.length > 0 ? lastBytes(this.unfinished, splitter.heardBytes) : undefined;
  }
}
