import type { ErrorContext, NoReplyError } from '../errors.js';
import { exchange } from './exchange.js';
import type { Line } from './line.js';
import {
  type Answer,
  type Delivery,
  noReply,
  type Outcome,
  type Peer,
  type Protocol,
  type Request,
} from './request.js';
import { Transceiver, wireMs } from './transceiver.js';

/** All the exchanges in one protocol on one line. No reply is taken for another request's. */
export class Transport<Frame> {
  readonly #transceiver: Transceiver<Frame>;

  constructor(
    readonly line: Line,
    protocol: Protocol<Frame>,
  ) {
    this.#transceiver = new Transceiver(line, protocol);
  }

  /** For a request that does no harm twice: asks until there is an answer. */
  async ask(request: Request, delivery: Delivery<Frame> = {}): Promise<Answer<Frame>> {
    const { peer } = request;
    for (let tries = 1; ; tries++) {
      const { frame, context } = await exchange(this.#transceiver, request, delivery, tries - 1);
      if (frame !== undefined) return { frame, context };
      if (tries >= (peer.limits ?? this.line).attempts) throw this.noReply(peer, context);
    }
  }

  /** Puts a request on the wire once. */
  send(request: Request, delivery: Delivery<Frame> = {}): Promise<Outcome<Frame>> {
    return exchange(this.#transceiver, request, delivery);
  }

  /** Asks a board that may not exist, once, and does not wait for a late reply afterwards. */
  probe(request: Request): Promise<Outcome<Frame>> {
    return this.line.mutex.run(() => this.#transceiver.roundTrip(request).finally(() => this.forget(request.peer)));
  }

  /** Expects no more late replies, as from a board that has turned out not to exist. */
  forget(peer: Peer): void {
    this.#transceiver.pending.forget(peer);
  }

  /** Sends bytes that no board answers. */
  broadcast(peer: Peer, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    return this.line.mutex.run(async () => {
      await this.line.setBaudRate(peer.baudRate);
      signal.throwIfAborted();
      this.line.write(bytes);
      await this.line.sleep(wireMs(peer, bytes.length));
    });
  }

  /** How many requests the board has left unanswered. */
  silences(peer: Peer): number {
    return this.#transceiver.stateOf(peer).silences;
  }

  /**
   * For a board that has been told to change its rate: asks at the new rate and the old by turns, and leaves it
   * addressed at the one that it answers.
   */
  async findBaudRate(peer: Peer, newRate: number, query: Request): Promise<void> {
    const oldRate = peer.baudRate;
    for (let tries = 0; ; tries++) {
      peer.baudRate = tries % 3 === 2 ? oldRate : newRate;
      // It is urgent so that it goes once: a sync query would be asked again and again at the wrong rate.
      const { frame, context } = await this.send(query, { urgent: true });
      if (frame !== undefined) return;
      if (tries < 2 * this.line.attempts) continue;
      peer.baudRate = newRate;
      const error = this.noReply(peer, context);
      peer.baudRate = oldRate;
      throw error;
    }
  }

  noReply(peer: Peer, context: ErrorContext): NoReplyError {
    return noReply(peer, context, this.line.canSetBaudRate);
  }
}
