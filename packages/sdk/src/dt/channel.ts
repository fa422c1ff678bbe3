import { decodeStatus, describeError, ERROR, type Reply, type Status } from '@vbus/proto-allmotion';
import { CommandError, type ErrorContext, ReplyError } from '../errors.js';
import type { Line } from '../wire/line.js';
import { confirmedText, confirmedValue, confirmedValues } from '../wire/readings.js';
import type { Answer, Delivery, Outcome } from '../wire/request.js';
import type { Transport } from '../wire/transport.js';
import type { DtPeer } from './peer.js';
import { type DtProtocol, isRefusal, pingIn } from './protocol.js';

/** A query that was damaged on the way is refused, so one refusal proves little. */
const REFUSAL_TRIES = 5;
const MAX_KNOWN_PINGS = 256;
const MAX_EZQUAD_READBACK = 64;

export interface Expectation {
  readonly query: string;
  matches(data: string): boolean;
}

/** The exchanges with one DT board. */
export class Channel {
  readonly line: Line;
  /** How many replies have carried error 3, which always belongs to an earlier command. */
  badOperands = 0;
  /** Whether the running string is known to send no pings but those that the protocol has been told of. */
  knowsPings = false;
  /** That of the last reply, unchecked. */
  lastStatus = 0;
  /** Whether a checked status has ever had its ready bit set. */
  hasShownReady = false;
  /** False while the board may hold a string for which `$` must not be sent. */
  mayReadString: boolean;
  /** The axis that was last selected from here, if no program has selected another since. */
  selected: number | undefined;
  #lastString: ErrorContext = {};

  constructor(
    readonly transport: Transport<Reply>,
    private readonly protocol: DtProtocol,
    readonly peer: DtPeer,
  ) {
    this.line = transport.line;
    this.mayReadString = this.maxReadableLength === Infinity;
  }

  /** The EZQUAD's manual warns that `$` can hang older firmware on a long string, and does not say how long. */
  get maxReadableLength(): number {
    return this.peer.dialect.model === 'ezquad-servo' ? MAX_EZQUAD_READBACK : Infinity;
  }

  get lastReady(): boolean {
    return decodeStatus(this.lastStatus).ready;
  }

  /** How many requests the board has left unanswered. */
  get silences(): number {
    return this.transport.silences(this.peer);
  }

  /** Asks until the board answers. */
  async query(text: string, signal?: AbortSignal): Promise<Answer<Reply>> {
    for (let refusals = 1; ; refusals++) {
      const answer = await this.transport.ask(this.peer.request(text), { signal });
      this.#noteStatus(answer.frame);
      this.#noteSelection(text, answer.frame);
      if (!isRefusal(answer.frame)) return answer;
      if (refusals === REFUSAL_TRIES) throw this.error(decodeStatus(answer.frame.status).error, answer.context);
    }
  }

  /** Sends a string once, and with an `expected` reply to a query, only straight after that. */
  async send(text: string, delivery: Delivery<Reply>, expected?: Expectation): Promise<Outcome<Reply>> {
    const precondition = expected && {
      request: this.peer.request(expected.query),
      holds: (frame: Reply): boolean => {
        this.#noteStatus(frame);
        return !isRefusal(frame) && expected.matches(frame.data);
      },
    };
    const outcome = await this.transport.send(this.peer.request(text), { ...delivery, precondition });
    if (outcome.frame) this.#noteStatus(outcome.frame);
    if (outcome.withheld) return outcome;
    this.#lastString = outcome.context;
    this.#noteSelection(text, outcome.frame);
    return outcome;
  }

  /** One unchecked reading of a list of `count` numbers. */
  async readOnce(text: string, count: number): Promise<{ readonly values: number[]; readonly status: number }> {
    for (let tries = 1; ; tries++) {
      const { frame, context } = await this.query(text);
      const values = frame.data.match(/-?\d+/g)?.map(Number) ?? [];
      const mayBePing = pingIn(frame) !== undefined && !this.knowsPings && this.mayReadString;
      if (values.length === count && mayBePing) await this.runningString();
      else if (values.length === count) return { values, status: frame.status };
      if (tries > this.line.attempts) {
        const doubt = `is it really a ${this.peer.dialect.title}?`;
        throw new ReplyError(`${this.peer.label} answers "${text}" with "${frame.data}": ${doubt}`, context);
      }
    }
  }

  /** One number of the `count` that a query gives. */
  number(text: string, index = 0, count = 1): Promise<number> {
    return this.#confirm(async () => (await this.readOnce(text, count)).values[index] ?? 0);
  }

  numbers(text: string, count: number): Promise<readonly number[]> {
    const read = async (): Promise<number[]> => (await this.readOnce(text, count)).values;
    return this.peer.framing === 'oem' ? read() : confirmedValues(this.line, read);
  }

  /** The status byte. It is not asked with `Q`, which one flipped bit turns into the move `A` or `P`. */
  async statusByte(): Promise<number> {
    const status = await this.#confirm(async () => (await this.query('?2')).frame.status);
    this.hasShownReady ||= decodeStatus(status).ready;
    return status;
  }

  async status(): Promise<Status> {
    return decodeStatus(await this.statusByte());
  }

  text(query: string, expected: readonly (string | undefined)[] = []): Promise<string> {
    return confirmedText(
      this.line,
      async () => {
        const { frame, context } = await this.query(query);
        return [frame.data, context];
      },
      expected,
    );
  }

  /** The running or last string, without its `R`. */
  async runningString(...expected: (string | undefined)[]): Promise<string> {
    const text = (await this.text('$', expected)).replace(/R+$/, '');
    this.expectPingsOf(text);
    return text;
  }

  expectPingsOf(text: string): void {
    const values = [...text.matchAll(/(?<!a)p(\d*)/g)].map(([, digits]) => Number(digits));
    const known = this.knowsPings ? (this.protocol.pings.get(this.peer) ?? []) : [];
    this.protocol.pings.set(this.peer, new Set([...values, ...[...known].slice(0, MAX_KNOWN_PINGS)]));
    this.knowsPings = true;
  }

  error(code: number, context: ErrorContext): CommandError {
    const words = code === ERROR.badOperand ? 'an operand is out of range' : describeError(code);
    return new CommandError(`${this.peer.label} gave error ${code} for "${context.command}": ${words}`, {
      ...context,
      code,
      reason: code === ERROR.overload ? 'stall' : code === ERROR.initialization ? 'home-not-found' : undefined,
    });
  }

  #confirm(read: () => Promise<number>): Promise<number> {
    return this.peer.framing === 'oem' ? read() : confirmedValue(this.line, read);
  }

  #noteSelection(text: string, frame: Reply | undefined): void {
    const axis = /.*aM(\d)/.exec(text)?.[1];
    if (axis === undefined || /^s\d/.test(text) || (frame && isRefusal(frame))) return;
    this.selected = frame && Number(axis);
  }

  #noteStatus({ status }: Reply): void {
    const { ready, error } = decodeStatus(status);
    this.lastStatus = status;
    if (ready) {
      this.protocol.pings.delete(this.peer);
      this.knowsPings = false;
    }
    if (error !== ERROR.badOperand) return;
    this.badOperands++;
    const late = this.error(error, { command: 'an earlier command', ...this.#lastString });
    this.line.notify((events) => events.emit('lateError', late));
  }
}
