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

/** The exchanges with one DT board. */
export class Channel {
  readonly line: Line;
  /** How many replies have carried error 3, which always belongs to an earlier command. */
  badOperands = 0;
  /** Whether the running string is known to send no pings but those that the protocol has been told of. */
  knowsPings = false;
  /** What the last reply said, unchecked. */
  lastReady = true;
  #lastString: ErrorContext = {};

  constructor(
    readonly transport: Transport<Reply>,
    private readonly protocol: DtProtocol,
    readonly peer: DtPeer,
  ) {
    this.line = transport.line;
  }

  /** Asks until the board answers. */
  async query(text: string, signal?: AbortSignal): Promise<Answer<Reply>> {
    for (let refusals = 1; ; refusals++) {
      const answer = await this.transport.ask(this.peer.request(text), { signal });
      this.#noteStatus(answer.frame);
      if (!isRefusal(answer.frame)) return answer;
      if (refusals === REFUSAL_TRIES) throw this.error(decodeStatus(answer.frame.status).error, answer.context);
    }
  }

  /** Sends a string once. */
  async send(text: string, delivery: Delivery<Reply>): Promise<Outcome<Reply>> {
    const outcome = await this.transport.send(this.peer.request(text), delivery);
    if (outcome.frame) this.#noteStatus(outcome.frame);
    this.#lastString = outcome.context;
    return outcome;
  }

  /** One unchecked reading of a list of `count` numbers. */
  async readOnce(text: string, count: number): Promise<{ readonly values: number[]; readonly status: number }> {
    for (let tries = 1; ; tries++) {
      const { frame, context } = await this.query(text);
      const values = frame.data.match(/-?\d+/g)?.map(Number) ?? [];
      if (values.length === count && pingIn(frame) !== undefined && !this.knowsPings) await this.runningString();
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
  statusByte(): Promise<number> {
    return this.#confirm(async () => (await this.query('?2')).frame.status);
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
    this.protocol.pings.set(this.peer, new Set(values));
    this.knowsPings = true;
  }

  error(code: number, context: ErrorContext): CommandError {
    const words = code === ERROR.badOperand ? 'an operand is out of range' : describeError(code);
    return new CommandError(`${this.peer.label} gave error ${code} for "${context.command}": ${words}`, {
      ...context,
      code,
    });
  }

  #confirm(read: () => Promise<number>): Promise<number> {
    return this.peer.framing === 'oem' ? read() : confirmedValue(this.line, read);
  }

  #noteStatus({ status }: Reply): void {
    const { ready, error } = decodeStatus(status);
    this.lastReady = ready;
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
