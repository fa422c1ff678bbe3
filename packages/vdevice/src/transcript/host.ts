/** The host's side of one case of a transcript: it sends, and holds what arrives against what is expected. */
import { escapeBytes, textOf } from '../text/bytes.js';
import { matchPattern, mayYetMatch, type Pattern } from './pattern.js';
import type { Difference, Stage } from './run.js';
import type { PortStep } from './steps.js';

const DEFAULT_TIMEOUT_MS = 2000;
const DEFAULT_REPLY_GAP_MS = 50;
const MAX_UNREAD_BYTES = 1024 * 1024;
const MAX_SHOWN_BYTES = 400;

/** A `>` step, and all that arrives before the next. */
interface Exchange {
  readonly line: number;
  readonly sent: string | undefined;
  differs: boolean;
}

function shown(bytes: string): string {
  if (bytes === '') return 'nothing';
  return escapeBytes(bytes.slice(0, MAX_SHOWN_BYTES)) + (bytes.length > MAX_SHOWN_BYTES ? '...' : '');
}

/** Two lines, with a mark under the first difference where that can be told. */
function diff(expected: string, actual: string): string {
  let column = 0;
  while (column < expected.length && expected[column] === actual[column]) column++;
  const mark = column === 0 || expected[column] === '{' ? '' : `\n         ${' '.repeat(column)}^`;
  return `expected ${expected}\nreceived ${actual}${mark}`;
}

export class Host {
  private unread = '';
  private timeoutMs = DEFAULT_TIMEOUT_MS;
  private exchange: Exchange = { line: 0, sent: undefined, differs: false };
  /** Earlier exchanges that left bytes unread, with how many each left. */
  private leftovers: { readonly exchange: Exchange; length: number }[] = [];

  /** With `goesOn`, it gets back in step after a difference, and reports each exchange at most once. */
  constructor(
    private readonly stage: Stage,
    private readonly goesOn: boolean,
    private readonly onDifference: (difference: Difference) => void,
  ) {}

  /** Why the case cannot go on, if it cannot. */
  get overflow(): string | undefined {
    return this.unread.length > MAX_UNREAD_BYTES ? `more than ${MAX_UNREAD_BYTES} bytes are unread` : undefined;
  }

  receive(bytes: Uint8Array): void {
    if (this.unread.length <= MAX_UNREAD_BYTES) this.unread += textOf(bytes);
  }

  /** `expectsMore` tells whether a `<` step comes next. */
  async take(step: PortStep, line: number, expectsMore: boolean): Promise<void> {
    if (step.kind === 'expect') await this.expect(step.pattern, line, expectsMore);
    else if (step.kind === 'send') await this.send(step.bytes, line);
    else if (step.kind === 'baud') await this.stage.setBaudRate(step.baudRate);
    else if (step.kind === 'timeout') this.timeoutMs = step.durationMs;
    else await this.stage.wait(step.durationMs, false);
    if (step.kind !== 'quiet' || this.overflow) return;
    if (this.goesOn) this.reportLeftovers();
    if (this.unread !== '') this.report(this.exchange, line, diff('nothing', shown(this.read(this.unread.length))));
  }

  private get leftoverLength(): number {
    return this.leftovers.reduce((sum, { length }) => sum + length, 0);
  }

  private send(bytes: Uint8Array, line: number): Promise<void> {
    const { exchange } = this;
    const length = this.unread.length - this.leftoverLength;
    if (exchange.differs) this.unread = this.unread.slice(0, this.leftoverLength);
    else if (length > 0 && this.goesOn) this.leftovers.push({ exchange, length });
    this.exchange = { line, sent: shown(textOf(bytes)), differs: false };
    return this.stage.send(bytes);
  }

  private async expect(pattern: Pattern, line: number, expectsMore: boolean): Promise<void> {
    const deadlineMs = this.stage.nowMs + this.timeoutMs;
    let length = await this.waitFor(pattern, 0, deadlineMs);
    // Bytes from before the last send are a reply too many, unless the host sends ahead of its reading.
    if (length === undefined && this.leftovers.length > 0 && !expectsMore) {
      length = await this.waitFor(pattern, this.leftoverLength, deadlineMs);
      if (length !== undefined || this.unread.length > this.leftoverLength) this.reportLeftovers();
    }
    if (length !== undefined) {
      this.read(length);
      return;
    }
    if (this.goesOn) await this.waitForGap(deadlineMs);
    const received = this.read(this.goesOn && expectsMore ? this.lengthOfReply(pattern) : this.unread.length);
    this.report(
      this.exchange,
      line,
      diff(pattern.source, received ? shown(received) : `nothing within ${this.timeoutMs}ms`),
    );
  }

  /** The length of the match. Going on, it gives up as soon as none can come, so that later steps keep their times. */
  private async waitFor(pattern: Pattern, from: number, deadlineMs: number): Promise<number | undefined> {
    for (;;) {
      const text = this.unread.slice(from);
      const match = matchPattern(pattern, text);
      if (match.kind === 'whole') return match.length;
      const isHopeless = match.kind === 'out-of-range' || (this.goesOn && !mayYetMatch(pattern, text));
      if (isHopeless || this.stage.nowMs >= deadlineMs - 1e-6) return undefined;
      await this.stage.wait(deadlineMs - this.stage.nowMs, true);
    }
  }

  /** Lets the rest of a wrong reply arrive. */
  private async waitForGap(deadlineMs: number): Promise<void> {
    const { stage } = this;
    for (let length = 0; length < this.unread.length && stage.nowMs < deadlineMs; ) {
      length = this.unread.length;
      await stage.wait(stage.replyGapMs ?? DEFAULT_REPLY_GAP_MS, true);
    }
  }

  /** A wrong reply with others behind it ends as the expected one does. */
  private lengthOfReply({ parts }: Pattern): number {
    const last = parts.at(-1);
    const end = last?.kind === 'bytes' && last.text !== '' ? this.unread.indexOf(last.text.slice(-1)) : -1;
    return end < 0 ? this.unread.length : end + 1;
  }

  private read(length: number): string {
    const text = this.unread.slice(0, length);
    this.unread = this.unread.slice(length);
    let rest = length;
    this.leftovers = this.leftovers.filter((leftover) => {
      const taken = Math.min(rest, leftover.length);
      rest -= taken;
      leftover.length -= taken;
      return leftover.length > 0;
    });
    return text;
  }

  private reportLeftovers(): void {
    for (const { exchange, length } of this.leftovers.splice(0))
      this.report(exchange, exchange.line, diff('nothing', shown(this.read(length))));
  }

  private report(exchange: Exchange, line: number, reason: string): void {
    if (!exchange.differs) this.onDifference({ line, reason, sent: exchange.sent });
    exchange.differs = true;
  }
}
