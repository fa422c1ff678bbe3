// Writes one frame, waits for its reply, and gives each frame that arrives to the request that it answers.
import type { Line } from './line.js';
import { type PendingRequest, PendingRequests } from './pending-requests.js';
import type { Outcome, Peer, Protocol, Request } from './request.js';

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

/** What earlier round trips have shown of one board. */
interface PeerState {
  deafUntilMs: number;
  /** The extra time allowed because it has answered late. */
  slackMs: number;
  /** Whether its last round trip went unanswered. */
  isSilent: boolean;
  /** How many have gone unanswered in all. */
  silences: number;
}

interface Wait<Frame> {
  readonly request: Request;
  readonly chunks: Uint8Array[];
  byteCount: number;
  fallback: Frame | undefined;
  resolve(frame: Frame | undefined): void;
}

interface RoundTrip {
  readonly signal?: AbortSignal | undefined;
  readonly repeat?: boolean;
  readonly isSync?: boolean;
  /** How many tries in a row have gone unanswered. */
  readonly silences?: number;
}

/** One protocol's end of a line. Whoever calls `roundTrip` holds the line's mutex. */
export class Transceiver<Frame> {
  readonly pending = new PendingRequests();
  readonly #peers = new WeakMap<Peer, PeerState>();
  #decoder: ReturnType<Protocol<Frame>['decoder']>;
  #wait: Wait<Frame> | undefined;

  constructor(
    readonly line: Line,
    private readonly protocol: Protocol<Frame>,
  ) {
    this.#decoder = protocol.decoder();
    line.listen((bytes) => this.#receive(bytes));
  }

  stateOf(peer: Peer): PeerState {
    const state = this.#peers.get(peer) ?? { deafUntilMs: -Infinity, slackMs: 0, isSilent: false, silences: 0 };
    this.#peers.set(peer, state);
    return state;
  }

  async roundTrip(request: Request, options: RoundTrip = {}): Promise<Outcome<Frame>> {
    const { line } = this;
    const { peer, text, deafMs, workMs = 0 } = request;
    const { signal, repeat = false, isSync = false, silences = 0 } = options;
    const state = this.stateOf(peer);
    await line.setBaudRate(peer.baudRate);
    signal?.throwIfAborted();
    const sent = request.encode(repeat);
    const backoff = Math.min(MAX_BACKOFF, 1.5 ** Math.max(0, silences + 1 - PROMPT_TRIES));
    const timeoutMs = (peer.limits ?? line).replyTimeoutMs;
    const waitMs = timeoutMs * backoff + state.slackMs + workMs + wireMs(peer, sent.length + request.replyBytes);
    const wait: Wait<Frame> = { request, chunks: [], byteCount: 0, fallback: undefined, resolve() {} };
    const answered = new Promise<Frame | undefined>((resolve) => {
      wait.resolve = resolve;
    });
    this.#wait = wait;
    this.pending.add({ request, sentMs: line.clock.nowMs(), isSync });
    const stopTimer = this.#startTimer(wait, waitMs, timeoutMs);
    try {
      line.write(sent);
      const frame = await line.race(answered);
      if (frame === undefined) {
        state.silences++;
        this.#decoder = this.protocol.decoder();
      } else {
        line.noteReply(state.isSilent);
        if (wait.chunks.at(-1)?.length === 1) await line.sleep(wireMs(peer, TRAILING_BYTES));
      }
      state.isSilent = frame === undefined;
      state.slackMs *= 0.9;
      if (deafMs) state.deafUntilMs = line.clock.nowMs() + deafMs;
      const context = { address: peer.address, command: text, sent, received: Buffer.concat(wait.chunks) };
      return { frame: frame ?? wait.fallback, context };
    } finally {
      stopTimer();
      this.#wait = undefined;
    }
  }

  /** Ends the wait when nothing more is arriving. Returns the function that cancels it. */
  #startTimer(wait: Wait<Frame>, waitMs: number, extensionMs: number): () => void {
    const { clock } = this.line;
    const expire = (heard: number, extensions: number): void => {
      const { byteCount } = wait;
      if (byteCount === heard || extensions === MAX_EXTENSIONS) wait.resolve(undefined);
      else timer = clock.after(extensionMs, () => expire(byteCount, extensions + 1));
    };
    let timer = clock.after(waitMs, () => expire(0, 0));
    return () => timer.cancel();
  }

  #receive(bytes: Uint8Array): void {
    const wait = this.#wait;
    if (wait) {
      if (wait.byteCount < MAX_KEPT_BYTES) wait.chunks.push(bytes.subarray(0, MAX_KEPT_BYTES));
      wait.byteCount += bytes.length;
    }
    for (const frame of this.#decoder.push(bytes)) {
      const shapes = this.protocol.shapesOf(frame);
      const matched = this.pending.match(shapes, wait?.request.peer);
      if (matched && wait && answers(matched, wait.request)) wait.resolve(frame);
      else if (matched) this.#noteLateReply(matched);
      else {
        if (wait?.request.fallbackShapes?.some((shape) => shapes.includes(shape))) wait.fallback = frame;
        this.protocol.unasked(frame);
      }
    }
  }

  #noteLateReply({ request, sentMs, isSync }: PendingRequest): void {
    // The answer to one sync query may be matched to an earlier one that was lost, which says nothing of lateness.
    if (!isSync) this.stateOf(request.peer).slackMs = Math.min(MAX_SLACK_MS, this.line.clock.nowMs() - sentMs);
  }
}

/** The reply to an earlier try of the same request, or of the same sync query, serves as well as that to the last. */
function answers({ request, isSync }: PendingRequest, asked: Request): boolean {
  return request === asked || (isSync && request.peer === asked.peer && request.text === asked.text);
}

export function wireMs({ baudRate, usualBaudRate }: Peer, byteCount: number): number {
  return (byteCount * BITS_PER_BYTE * 1000) / (baudRate ?? usualBaudRate);
}
