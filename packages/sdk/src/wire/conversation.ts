import { type ErrorContext, NoReplyError } from '../errors.js';
import { type Debt, Ledger } from './ledger.js';
import type { Line } from './line.js';
import type { Answer, Delivery, Peer, Protocol, Request } from './request.js';

const BITS_PER_BYTE = 10;
const MAX_KEPT_BYTES = 1024;
/** After this many silences in a row, each further wait is half as long again. */
const PROMPT_TRIES = 6;
const MAX_BACKOFF = 2;
/** Bytes that keep coming extend a wait up to this many times. */
const MAX_EXTENSIONS = 8;
const MAX_SLACK_MS = 2000;
/** A reply may end with LF and FF, and on two wires the host must not talk over them. */
const TRAILING_BYTES = 4;

/** An exchange. Without a frame, the command may or may not have reached the board. */
export interface Outcome<Frame> {
  readonly frame: Frame | undefined;
  readonly context: ErrorContext;
}

interface Listening<Frame> {
  readonly request: Request;
  readonly chunks: Uint8Array[];
  byteCount: number;
  lookalike: Frame | undefined;
  resolve(frame: Frame | undefined): void;
}

/** All the exchanges in one protocol on one line. It sees to it that no reply is taken for another request's. */
export class Conversation<Frame> {
  readonly #ledger = new Ledger();
  readonly #deafUntilMs = new Map<Peer, number>();
  /** The extra time allowed to a board that has answered late. */
  readonly #slackMs = new Map<Peer, number>();
  /** The boards whose last exchange went unanswered. */
  readonly #silent = new Set<Peer>();
  #decoder: ReturnType<Protocol<Frame>['decoder']>;
  #listening: Listening<Frame> | undefined;

  constructor(
    readonly line: Line,
    private readonly protocol: Protocol<Frame>,
  ) {
    this.#decoder = protocol.decoder();
    line.listen((bytes) => this.#receive(bytes));
  }

  /** For a request that does no harm twice: asks until there is an answer. */
  async ask(request: Request, delivery: Delivery = {}): Promise<Answer<Frame>> {
    for (let tries = 1; ; tries++) {
      const { frame, context } = await this.#send(request, delivery, tries - 1);
      if (frame !== undefined) return { frame, context };
      if (tries >= this.line.attempts) throw this.silence(request.peer, context);
    }
  }

  /** Puts a request on the wire once. */
  send(request: Request, delivery: Delivery = {}): Promise<Outcome<Frame>> {
    return this.#send(request, delivery, 0);
  }

  /** Asks a board that may not exist, and holds nothing against the next request if it is silent. */
  knock(request: Request): Promise<Outcome<Frame>> {
    return this.line.turns.take(() => this.#exchange(request, {}).finally(() => this.forget()));
  }

  /** Expects no more late replies, as from a board that has turned out not to exist. */
  forget(): void {
    this.#ledger.forget();
  }

  /** Sends bytes that no board answers. */
  broadcast(peer: Peer, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    return this.line.turns.take(async () => {
      await this.line.tune(peer.baudRate);
      signal.throwIfAborted();
      this.line.write(bytes);
      await this.line.sleep(wireMs(peer, bytes.length));
    });
  }

  silence({ label, baudRate }: Peer, context: ErrorContext): NoReplyError {
    const speed = baudRate === undefined || !this.line.port.setBaudRate ? '' : ` (tried ${baudRate})`;
    const heard = context.received?.length ? 'no readable reply' : 'no reply';
    const remedy = `check its power, cable, address and baud rate${speed}`;
    return new NoReplyError(`${label} gave ${heard} to "${context.command}": ${remedy}`, context);
  }

  async #send(request: Request, delivery: Delivery, earlierTries: number): Promise<Outcome<Frame>> {
    const { line } = this;
    const { peer } = request;
    for (let silences = 0; ; ) {
      const deafMs = this.#deafMs(peer);
      if (deafMs > 0) await line.sleep(deafMs, delivery.signal);
      const outcome = await line.turns.take(async () => {
        delivery.signal?.throwIfAborted();
        if (this.#deafMs(peer) > 0) return undefined;
        const rival = delivery.urgent ? undefined : this.#ledger.rivalOf(request, line.clock.nowMs());
        if (!rival) return this.#deliver(request, delivery, earlierTries);
        // Once the board has answered a probe, whatever it owed before has come or never will.
        const owing = rival.request.peer;
        const { frame, context } = await this.#exchange(owing.probe(request.shapes), { isProbe: true, silences });
        if (owing !== peer) return undefined;
        silences = frame === undefined ? silences + 1 : 0;
        if (silences < line.attempts) return undefined;
        throw this.silence(peer, { ...context, command: request.text });
      }, delivery.urgent);
      if (outcome) return outcome;
    }
  }

  /** Repeats share one turn, as a board only remembers the last frame that it heard. */
  async #deliver(request: Request, { signal, repeats }: Delivery, silences: number): Promise<Outcome<Frame>> {
    let outcome = await this.#exchange(request, { signal, silences });
    for (let tries = 1; repeats && outcome.frame === undefined && tries < this.line.attempts; tries++) {
      if (this.line.turns.urgentWaiting) break;
      outcome = await this.#exchange(request, { signal, repeat: true, silences: tries });
    }
    return outcome;
  }

  async #exchange(
    request: Request,
    how: { signal?: AbortSignal | undefined; repeat?: boolean; isProbe?: boolean; silences?: number },
  ): Promise<Outcome<Frame>> {
    const { line } = this;
    const { peer, text, deafMs } = request;
    await line.tune(peer.baudRate);
    how.signal?.throwIfAborted();
    const sent = request.encode(how.repeat ?? false);
    const backoff = Math.min(MAX_BACKOFF, 1.5 ** Math.max(0, (how.silences ?? 0) + 1 - PROMPT_TRIES));
    const slackMs = this.#slackMs.get(peer) ?? 0;
    const waitMs =
      line.replyTimeoutMs * backoff + slackMs + (request.workMs ?? 0) + wireMs(peer, sent.length + request.replyBytes);
    const listening: Listening<Frame> = { request, chunks: [], byteCount: 0, lookalike: undefined, resolve() {} };
    const answered = new Promise<Frame | undefined>((resolve) => {
      listening.resolve = resolve;
    });
    this.#listening = listening;
    this.#ledger.add({ request, sentMs: line.clock.nowMs(), isProbe: how.isProbe ?? false });
    const stopTimer = this.#limit(listening, waitMs);
    try {
      line.write(sent);
      const frame = await line.race(answered);
      if (frame === undefined) {
        this.#silent.add(peer);
        this.#decoder = this.protocol.decoder();
      } else {
        line.noteReply(this.#silent.delete(peer));
        if (listening.chunks.at(-1)?.length === 1) await line.sleep(wireMs(peer, TRAILING_BYTES));
      }
      this.#slackMs.set(peer, (this.#slackMs.get(peer) ?? 0) * 0.9);
      if (deafMs) this.#deafUntilMs.set(peer, line.clock.nowMs() + deafMs);
      const context = { address: peer.address, command: text, sent, received: Buffer.concat(listening.chunks) };
      return { frame: frame ?? listening.lookalike, context };
    } finally {
      stopTimer();
      this.#listening = undefined;
    }
  }

  /** Ends the wait when nothing more is arriving. Returns the function that cancels it. */
  #limit(listening: Listening<Frame>, waitMs: number): () => void {
    const { clock, replyTimeoutMs } = this.line;
    const expire = (heard: number, extensions: number): void => {
      const { byteCount } = listening;
      if (byteCount === heard || extensions === MAX_EXTENSIONS) listening.resolve(undefined);
      else timer = clock.after(replyTimeoutMs, () => expire(byteCount, extensions + 1));
    };
    let timer = clock.after(waitMs, () => expire(0, 0));
    return () => timer.cancel();
  }

  #receive(bytes: Uint8Array): void {
    const listening = this.#listening;
    if (listening) {
      if (listening.byteCount < MAX_KEPT_BYTES) listening.chunks.push(bytes.subarray(0, MAX_KEPT_BYTES));
      listening.byteCount += bytes.length;
    }
    for (const frame of this.#decoder.push(bytes)) {
      const shapes = this.protocol.shapesOf(frame);
      const paid = this.#ledger.pay(shapes, listening?.request.peer);
      if (paid && listening && isAnswered(listening.request, paid)) listening.resolve(frame);
      else if (paid) this.#allowFor(paid);
      else {
        if (listening?.request.lookalike && shapes.includes(listening.request.lookalike)) listening.lookalike = frame;
        this.protocol.unasked(frame);
      }
    }
  }

  #allowFor({ request, sentMs, isProbe }: Debt): void {
    // The answer to one probe may be counted against an earlier one that was lost, which says nothing of lateness.
    if (!isProbe) this.#slackMs.set(request.peer, Math.min(MAX_SLACK_MS, this.line.clock.nowMs() - sentMs));
  }

  #deafMs(peer: Peer): number {
    return Math.round((this.#deafUntilMs.get(peer) ?? Number.NEGATIVE_INFINITY) - this.line.clock.nowMs());
  }
}

/** An earlier try of the same request, or of the same probe, serves as well as the last. */
function isAnswered(asked: Request, { request, isProbe }: Debt): boolean {
  return request === asked || (isProbe && request.peer === asked.peer && request.text === asked.text);
}

function wireMs({ baudRate, usualBaudRate }: Peer, byteCount: number): number {
  return (byteCount * BITS_PER_BYTE * 1000) / (baudRate ?? usualBaudRate);
}
