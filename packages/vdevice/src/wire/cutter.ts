import type { ByteRole, Protocol } from '../board/protocol.js';
import { joinBytes } from '../text/bytes.js';
import { attempt } from './attempt.js';

/** Bytes from the host that reach the boards together. */
export interface Cut {
  readonly bytes: Uint8Array;
  /** The whole command that these bytes complete, with any part sent earlier. */
  readonly command: Uint8Array | undefined;
  /** What follows in the same write and belongs to that command, such as the LF after its CR. */
  readonly tail: Uint8Array;
}

const NOTHING = new Uint8Array(0);
const MAX_CUT_BYTES = 256;
/** Of a longer command, an onlooker remembers the end. */
const MAX_COMMAND_BYTES = 2048;

/** Cuts the host's stream at the end of each command, for any of the families on a bus. */
export class Cutter {
  /** The start of a command that has not ended yet. */
  unfinished: Uint8Array = NOTHING;
  private readonly splitters: ((byte: number) => ByteRole)[];

  constructor(protocols: readonly Protocol[]) {
    this.splitters = protocols.map((protocol) => protocol.createSplitter());
  }

  cut(bytes: Uint8Array): Cut[] {
    const roles = Array.from(bytes, (byte) => this.roleOf(byte));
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
        command: complete ? soFar : undefined,
        tail: next > end ? bytes.slice(end, next) : NOTHING,
      });
      start = next;
    }
    return cuts;
  }

  private roleOf(byte: number): ByteRole {
    let role: ByteRole = 'more';
    for (const splitter of this.splitters) {
      const opinion = attempt(() => splitter(byte)) ?? 'more';
      if (role === 'more' || opinion === 'end') role = opinion;
    }
    return role;
  }
}
