import { decodeStatus, ERROR, parseString, type Reply } from '@vbus/proto-allmotion';
import { type ErrorContext, NoReplyError } from '../errors.js';
import { Mutex } from '../wire/mutex.js';
import type { Answer, Delivery, Outcome } from '../wire/request.js';
import type { Channel, Expectation } from './channel.js';
import { bare, isDamagedQuery, isDamageOf } from './damage.js';
import { isRefusal } from './protocol.js';
import { type Reach, Slots } from './slots.js';

/** A string that does nothing. */
export const NOTHING = 'M0';

/** After a change of baud rate or address, the board cannot be asked how the string went. */
const ENDS_CONTACT = /b\d|aB/;

export interface Attempt {
  /**
   * `taken`: it was read back. `acknowledged`: it could not be, as a change on the fly or a long string.
   * `damaged`: the board took `held` in its place. `lost`: it is not known to have taken any.
   */
  readonly result: 'taken' | 'acknowledged' | 'busy' | 'refused' | 'damaged' | 'lost';
  readonly code?: number;
  readonly held?: string;
  readonly context: ErrorContext;
}

export interface Started extends Answer<Reply> {
  /** What the board took in place of the string, if it was damaged on the way. */
  readonly damagedTo?: string | undefined;
}

/** A setting that stands in for `$` as the sign of a restart. */
export interface Marker extends Expectation {
  /** The string that puts the setting back. */
  readonly undo: string;
  read(): Promise<'kept' | 'lost' | 'changed'>;
}

/** What a driver tells its strings, and hears from them. */
export interface StringsListener {
  /** Whether every counter reads 0, as after a restart. */
  isAtZero(): Promise<boolean>;
  /** The board has been met for the first time, or has restarted. `isBlank` if it has run nothing since power-up. */
  found?(isBlank: boolean): void;
  /** A program or a raw string has been sent. */
  ran?(reach: Reach): void;
}

/**
 * Gives a board its strings, and reads each back with `$`. DT frames have no checksum, so that is the only way to know
 * that a string arrived whole, that one whose reply was lost arrived at all, and that the board has not restarted.
 */
export class Strings {
  readonly slots: Slots;
  restartsSeen = 0;
  marker: Marker | undefined;
  /** The last program or raw string, if it is what `X` would repeat. */
  lastGiven: string | undefined;
  /** Such a string, if one of the SDK's own has taken its place without the user's asking. */
  displaced: string | undefined;
  readonly #mutex = new Mutex();
  /** What `$` gave last, or should give. Undefined if that is not known. */
  #held: string | undefined;
  /** Whether that string was still running then, and can jump to others. */
  #mayJump = false;
  #silencesWhenRead = 0;
  #hasMet = false;
  #isDoubted = false;
  #keepsEnded: boolean | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly listener: StringsListener,
  ) {
    this.slots = new Slots(channel.peer.dialect);
  }

  /** Looks for the signs of a restart, and gives `restartsSeen`. */
  restarts(): Promise<number> {
    return this.#mutex.run(async () => {
      await this.#review();
      return this.restartsSeen;
    });
  }

  /** Sends a string that does no harm twice. `ending` is empty for one that the board is to hold. */
  attempt(text: string, signal: AbortSignal | undefined, ending = 'R'): Promise<Attempt> {
    const { channel } = this;
    return this.#mutex.run(async (): Promise<Attempt> => {
      const { frame, context, withheld, code, before } = await this.#send(text + ending, [text], { signal });
      const { badOperands, silences } = channel;
      const refusal = (): Attempt | undefined => {
        if (code !== undefined) return { result: code === ERROR.commandOverflow ? 'busy' : 'refused', code, context };
        return channel.badOperands === badOperands ? undefined : { result: 'refused', code: ERROR.badOperand, context };
      };
      if (withheld) return { result: 'lost', context };
      this.displaced = undefined;
      if (text === this.marker?.undo && (await this.marker.read()) !== 'kept') {
        // Either the board has this string, or it has restarted, and `$` tells which.
        this.marker = undefined;
        channel.mayReadString = true;
        this.#hold(text);
      }
      if (!channel.mayReadString) {
        // This waits out a store, and brings the error of a bad operand.
        await channel.status();
        return refusal() ?? { result: frame ? 'acknowledged' : 'lost', context };
      }

      const held = await channel.runningString(text, before);
      const isAcknowledged = frame !== undefined && code === undefined;
      if (held === text) {
        this.#hold(held);
        this.#isDoubted = false;
        [this.marker, this.lastGiven] = [undefined, undefined];
        // Its place in `$` proves that the string has run, unless it was there before.
        if (before !== text && channel.badOperands === badOperands) return { result: 'taken', context };
        return refusal() ?? { result: frame ? 'acknowledged' : 'lost', context };
      }
      if (held !== before && isDamageOf(held, text + ending)) {
        this.#hold(held);
        return code === undefined ? { result: 'damaged', held, context } : { result: 'refused', code, context };
      }
      if (held === '' && isAcknowledged) {
        const refused = refusal();
        this.#hold(held);
        if (!(await this.#keepsEndedStrings())) return refused ?? { result: 'acknowledged', context };
        // The board has restarted since, unless the string was damaged into a jump to an empty slot.
        const mayHaveRestarted = (before !== '' || channel.silences !== silences) && (await this.listener.isAtZero());
        if (mayHaveRestarted) await this.#noteRestart('');
        return { result: 'lost', context };
      }
      const { restartsSeen } = this;
      if (held !== this.#held) await this.#review();
      if (this.restartsSeen !== restartsSeen) return { result: 'lost', context };
      // A change on the fly does not show in `$`. An idle board that lacks the string is given it once more.
      this.#isDoubted = isAcknowledged && channel.lastReady && !this.#isDoubted;
      return refusal() ?? { result: frame && !this.#isDoubted ? 'acknowledged' : 'lost', context };
    });
  }

  /**
   * Sends a string that must not run twice. Only OEM framing can repeat it safely. Gives undefined, having sent nothing,
   * if the board has restarted. `isIdle` says that the board is known to be ready, so that the string must show in `$`.
   */
  once(text: string, signal: AbortSignal | undefined, isIdle = false): Promise<Started | undefined> {
    const { channel } = this;
    const sent = bare(text);
    const reach = this.slots.reachOf(sent);
    const parsed = parseString(channel.peer.dialect, text);
    const isKnown = parsed.kind === 'program' && sent !== '';
    return this.#mutex.run(async () => {
      const { restartsSeen } = this;
      const repeats = channel.peer.framing === 'oem';
      // A reply makes the board's last OEM sequence number known, so that a repeat is not mistaken for an old frame.
      if (repeats) await channel.query('?2', signal);
      const texts = reach.isComplete ? reach.texts : undefined;
      const { frame, context, withheld, code, before } = await this.#send(text, texts, { signal, repeats });
      if (withheld && this.restartsSeen !== restartsSeen) return undefined;
      if (withheld) throw channel.transport.noReply(channel.peer, context);
      const { badOperands, silences } = channel;
      channel.expectPingsOf(reach.texts.join(''));
      this.listener.ran?.(isKnown ? reach : { texts: [], jumps: false, isComplete: false });
      if (isKnown && code === undefined) [this.lastGiven, this.displaced] = [sent, undefined];
      if (frame && code === undefined && ENDS_CONTACT.test(sent)) {
        this.#hold(undefined);
        return { frame, context };
      }

      const held = channel.mayReadString ? await channel.runningString(...reach.texts) : undefined;
      if (held === undefined) await channel.status();
      const isOwn = held !== undefined && reach.texts.includes(held);
      const hasRun = isOwn && held !== before;
      if (code !== undefined && !hasRun) throw channel.error(code, context);
      let damagedTo: string | undefined;
      if (held === undefined || isOwn || !isKnown) this.#hold(held);
      else if (held !== before && isDamageOf(held, text)) damagedTo = this.#hold(held);
      else if (held === before && held !== '' && reach.isComplete) damagedTo = isIdle && frame ? 'nothing' : undefined;
      else {
        // It has jumped, or the board has restarted, or it is one whose `$` is empty once a string has ended.
        const isRestart = this.marker
          ? false
          : await this.#isRestart(reach, held, channel.silences !== silences || !frame, true);
        if (isRestart && frame) await this.#noteRestart(held);
        else if (!isRestart) this.#hold(held);
        if (this.marker && reach.isComplete && held !== '') damagedTo = held;
      }
      if (channel.badOperands !== badOperands && damagedTo === undefined)
        throw channel.error(ERROR.badOperand, context);
      if (frame) return { frame, context, damagedTo };
      const hasJumped = reach.jumps && held !== undefined && held !== before && this.#held === held;
      if (!hasRun && !hasJumped && damagedTo === undefined) throw NoReplyError.inDoubt(channel.peer.label, context);
      return { frame: { ...(await channel.query('?2')).frame, data: '' }, context, damagedTo };
    });
  }

  /** Sends a string that does no harm twice, and after which the board may be out of reach. Its reply may be lost. */
  endContact(text: string): Promise<ErrorContext> {
    return this.#mutex.run(async () => {
      const { context, code, withheld } = await this.#send(`${text}R`, [text], {});
      if (code === ERROR.commandOverflow) throw this.channel.error(code, context);
      if (!withheld && code === undefined) this.#hold(undefined);
      return context;
    });
  }

  /** Whether `$` gives a string that has ended. */
  keepsEndedStrings(): Promise<boolean> {
    return this.#mutex.run(() => this.#keepsEndedStrings());
  }

  /**
   * Sends a string straight after the sign that the board has not restarted, which the string itself would wipe out.
   * `texts` are all that `$` may then give, if they are known.
   */
  async #send(
    text: string,
    texts: readonly string[] | undefined,
    delivery: Delivery<Reply>,
  ): Promise<Outcome<Reply> & { readonly code: number | undefined; readonly before: string | undefined }> {
    const { channel, restartsSeen } = this;
    const isShort =
      channel.maxReadableLength === Infinity || texts?.every((each) => each.length <= channel.maxReadableLength);
    // An idle board that acknowledges a string has dropped the one before it.
    const replacesUnreadable =
      !channel.mayReadString && bare(text).replace(/^X$/, '') !== '' && (await channel.status()).ready;
    let outcome: Outcome<Reply> = {
      frame: undefined,
      context: { address: channel.peer.address, command: text },
      withheld: true,
    };
    for (let tries = 0; outcome.withheld && tries < channel.line.attempts; tries++) {
      if (tries > 0 || this.#held === undefined) await this.#review();
      if (this.restartsSeen !== restartsSeen) break;
      const held = this.#held;
      const byString =
        held && channel.mayReadString ? { query: '$', matches: (data: string) => bare(data) === held } : undefined;
      outcome = await channel.send(text, delivery, this.marker ?? byString);
    }
    const { frame, withheld } = outcome;
    const code = frame && isRefusal(frame) ? decodeStatus(frame.status).error : undefined;
    const before = this.#held;
    if (!withheld && !isShort && code !== ERROR.commandOverflow) {
      channel.mayReadString = false;
      this.#held = undefined;
    } else if (replacesUnreadable && frame && code === undefined) channel.mayReadString = true;
    return { ...outcome, code, before };
  }

  async #review(): Promise<void> {
    const { channel } = this;
    const mark = await this.marker?.read();
    if (mark === 'kept') return;
    if (mark !== undefined) this.#hold(undefined);
    this.marker = undefined;
    if (mark === 'lost') return this.#noteRestart(undefined);
    if (!channel.mayReadString) return;
    const before = this.#held;
    const first = await channel.runningString(before);
    // A change fails a move, so it takes more than two replies that agree.
    const held = before === undefined || first === before ? first : await channel.runningString(before);
    if (!this.#hasMet) this.listener.found?.(held === '');
    this.#hasMet = true;
    const reach = this.#mayJump && before !== undefined ? this.slots.reachOf(before) : undefined;
    const hasChanged = before !== undefined && held !== before && !isDamagedQuery(held);
    if (hasChanged && (await this.#isRestart(reach, held, channel.silences !== this.#silencesWhenRead)))
      await this.#noteRestart(held);
    else this.#hold(held);
  }

  /** Whether only a restart explains that `$` gives `held`. `reach` is where the string before may have jumped. */
  async #isRestart(reach: Reach | undefined, held: string, wasSilent: boolean, isNew = false): Promise<boolean> {
    if (this.slots.isRecovery(held)) return false;
    if (reach?.jumps && !reach.isComplete && held !== '') return wasSilent && !isNew;
    const mayHaveJumped = reach?.jumps && (!reach.isComplete || reach.texts.includes(held));
    if (held !== '') return !mayHaveJumped;
    // An empty slot reads as a board that has just restarted does, but need not leave every counter at 0.
    if (mayHaveJumped && ((isNew && !wasSilent) || !(await this.listener.isAtZero()))) return false;
    return this.#keepsEndedStrings();
  }

  #hold(held: string | undefined): string | undefined {
    this.#held = held;
    this.#mayJump = held !== undefined && !this.channel.lastReady && this.slots.reachOf(held).jumps;
    this.#silencesWhenRead = this.channel.silences;
    return held;
  }

  async #noteRestart(held: string | undefined): Promise<void> {
    this.restartsSeen++;
    [this.marker, this.lastGiven, this.displaced] = [undefined, undefined, undefined];
    this.#hold(undefined);
    this.listener.found?.(held === '');
    // It is read afresh, as finding out whether the board keeps ended strings may have given it one.
    if (this.channel.mayReadString) this.#hold(await this.channel.runningString());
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
    this.#keepsEnded = this.#hold(await channel.runningString(NOTHING)) !== '';
    return this.#keepsEnded;
  }
}
