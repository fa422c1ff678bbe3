import { decodeStatus, ERROR, type Reply } from '@vbus/proto-allmotion';
import { type ErrorContext, NoReplyError } from '../errors.js';
import { Mutex } from '../wire/mutex.js';
import type { Answer } from '../wire/request.js';
import type { Channel } from './channel.js';
import { isRefusal } from './protocol.js';

/** A string that does nothing. */
export const NOTHING = 'M0';

/** After a change of baud rate or address, the board cannot be asked how the string went. */
const ENDS_CONTACT = /b\d|aB/;

export interface Attempt {
  /** `damaged`: the board took some other string. `lost`: it is not known to have taken any. */
  readonly result: 'taken' | 'busy' | 'refused' | 'damaged' | 'lost';
  readonly code?: number;
  readonly context: ErrorContext;
}

/**
 * Gives a board its strings, and reads each back with `$`. DT frames have no checksum, so that is the only way to know
 * that a string arrived whole, that one whose reply was lost arrived at all, and that the board has not restarted.
 */
export class Strings {
  readonly #mutex = new Mutex();
  /** What `$` should give. Undefined after a string that may jump to others. */
  #held: string | undefined;
  #surprises = 0;
  #isDoubted = false;
  #keepsEnded: boolean | undefined;

  constructor(private readonly channel: Channel) {}

  /** Counts the times that the board has been found with a string that it was not given. */
  surprises(): Promise<number> {
    return this.#mutex.run(async () => {
      await this.#review();
      return this.#surprises;
    });
  }

  /** Sends a string that does no harm twice. `ending` is empty for one that the board is to hold. */
  attempt(text: string, signal: AbortSignal | undefined, ending = 'R'): Promise<Attempt> {
    const { channel } = this;
    return this.#mutex.run(async (): Promise<Attempt> => {
      const before = this.#held ?? (await this.#review());
      const { badOperands } = channel;
      const { frame, context } = await channel.send(text + ending, { signal });
      const held = await channel.runningString(text, before);
      const code = frame && isRefusal(frame) ? decodeStatus(frame.status).error : undefined;
      if (held === '' && frame && code === undefined) {
        const isRefused = channel.badOperands !== badOperands;
        this.#held = held;
        if (!(await this.#keepsEndedStrings())) {
          return isRefused ? { result: 'refused', code: ERROR.badOperand, context } : { result: 'taken', context };
        }
        // The board has restarted since it acknowledged the string.
        if (before !== '') this.#surprises++;
        return { result: 'lost', context };
      }
      const isOther = held !== text && held !== before;
      // A board that has restarted gives no reply, and is left for `surprises` to find.
      if (isOther && !frame && !resembles(held, text)) return { result: 'lost', context };
      this.#held = held;
      if (isOther && code === undefined) return { result: 'damaged', context };
      if (held === text && channel.badOperands !== badOperands) {
        return { result: 'refused', code: ERROR.badOperand, context };
      }
      if (held === text) this.#isDoubted = false;
      if (held === text && before !== text) return { result: 'taken', context };
      if (code !== undefined) return { result: code === ERROR.commandOverflow ? 'busy' : 'refused', code, context };
      // A change on the fly does not show in `$`. An idle board that lacks the string is given it once more.
      this.#isDoubted = held !== text && channel.lastReady && !this.#isDoubted;
      return { result: frame && !this.#isDoubted ? 'taken' : 'lost', context };
    });
  }

  /** Sends a string that must not run twice. Only OEM framing can repeat it safely. */
  once(text: string, signal?: AbortSignal): Promise<Answer<Reply>> {
    const { channel } = this;
    const bare = text.replaceAll(' ', '').replace(/R+$/, '');
    return this.#mutex.run(async () => {
      // This also makes the board's last OEM sequence number known, so that a repeat is not mistaken for an old frame.
      const before = await this.#review();
      this.#held = undefined;
      channel.expectPingsOf(before + bare);
      const { badOperands } = channel;
      const { frame, context } = await channel.send(text, { signal, repeats: channel.peer.framing === 'oem' });
      if (frame && !isRefusal(frame) && ENDS_CONTACT.test(bare)) return { frame, context };
      const held = await channel.runningString(bare);
      const hasRun = held === bare && before !== bare;
      if (frame && isRefusal(frame) && !hasRun) throw channel.error(decodeStatus(frame.status).error, context);
      // The reply to the string itself may carry the error of the one before.
      const earlier = frame && decodeStatus(frame.status).error === ERROR.badOperand ? 1 : 0;
      if (channel.badOperands > badOperands + earlier) throw channel.error(ERROR.badOperand, context);
      if (frame) return { frame, context };
      if (hasRun) return { frame: { ...(await channel.query('$')).frame, data: '' }, context };
      throw NoReplyError.inDoubt(channel.peer.label, context);
    });
  }

  async #review(): Promise<string> {
    const first = await this.channel.runningString(this.#held);
    // A change fails a move, so it takes more than two replies that agree.
    const isNews = this.#held !== undefined && first !== this.#held;
    const held = isNews ? await this.channel.runningString(this.#held) : first;
    const hasChanged = this.#held !== undefined && held !== this.#held && !isStray(held);
    this.#held = held;
    if (hasChanged && (held !== '' || (await this.#keepsEndedStrings()))) this.#surprises++;
    return this.#held;
  }

  /**
   * Only the EZQUAD's manual promises that `$` gives a string that has ended. So the first time that a string is gone,
   * the board is given one that does nothing, to see whether it is the kind to forget.
   */
  async #keepsEndedStrings(): Promise<boolean> {
    const { channel } = this;
    if (this.#keepsEnded !== undefined) return this.#keepsEnded;
    // A board that has just restarted is ready and has no error. A new string would wipe one that is yet to be reported.
    const { ready, error } = await channel.status();
    if (!ready || error !== ERROR.none) return false;
    await channel.query(`${NOTHING}R`);
    this.#held = await channel.runningString(NOTHING);
    this.#keepsEnded = this.#held !== '';
    return this.#keepsEnded;
  }
}

/** A bank's no-op is no sign of a restart, nor is what one flipped bit makes of the queries `$` and `&`. */
function isStray(held: string): boolean {
  return [NOTHING, 'd', 'f'].includes(held);
}

/** Whether one flipped bit could have made `held` out of `text` and its `R`. */
function resembles(held: string, text: string): boolean {
  const differences = [...held].filter((character, index) => character !== text[index]).length;
  return held !== '' && differences <= 1 && held.length >= text.length;
}
