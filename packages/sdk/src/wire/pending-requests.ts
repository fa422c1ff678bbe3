import { overlap, type Peer, type Request } from './request.js';

/** How late a reply may be and still be told apart: from the board being asked, and from any other. */
const OWN_LATE_MS = 30_000;
const OTHER_LATE_MS = 3000;
const MAX_PENDING = 256;

export interface PendingRequest {
  readonly request: Request;
  readonly sentMs: number;
  /** Whether it was sent only to find out that earlier replies are no longer on their way. */
  readonly isSync: boolean;
}

/**
 * The requests that have had no reply yet. Replies carry no number, but each board gives them in order. So a frame
 * answers the oldest request that it fits, and that board's earlier requests will never be answered.
 */
export class PendingRequests {
  #pending: PendingRequest[] = [];

  add(pending: PendingRequest): void {
    // Of a silent board's many sync queries the newest go, so that the request behind them is remembered.
    if (this.#pending.length === MAX_PENDING) this.#pending.pop();
    this.#pending.push(pending);
  }

  /** The pending request whose late reply could be taken for the reply to this one, which has waited since `sinceMs`. */
  conflictWith(
    { peer, shapes }: Pick<Request, 'peer' | 'shapes'>,
    sinceMs: number,
    nowMs: number,
  ): PendingRequest | undefined {
    this.#pending = this.#pending.filter(
      ({ request, sentMs }) =>
        nowMs - sentMs < (request.peer !== peer && overlap(request.shapes, shapes) ? OTHER_LATE_MS : OWN_LATE_MS),
    );
    // Two requests that wait for a silent third board would keep each other waiting with their sync queries for ever.
    const heedsSyncs = nowMs - sinceMs < OTHER_LATE_MS;
    return this.#pending.find(
      ({ request, isSync }) => overlap(request.shapes, shapes) && (request.peer === peer || !isSync || heedsSyncs),
    );
  }

  /** Removes and returns the request that a frame of these shapes answers. */
  match(shapes: readonly string[], asked: Peer | undefined): PendingRequest | undefined {
    const fitting = this.#pending.filter(({ request }) => overlap(request.shapes, shapes));
    // What an absent board leaves unanswered must not swallow the answer of one that is there.
    const matched =
      fitting.find(({ request }) => request.peer === asked) ?? fitting.find(({ isSync }) => !isSync) ?? fitting[0];
    if (!matched) return undefined;
    const index = this.#pending.indexOf(matched);
    this.#pending = this.#pending.filter(({ request }, at) => at > index || request.peer !== matched.request.peer);
    return matched;
  }

  forget(peer: Peer): void {
    this.#pending = this.#pending.filter(({ request }) => request.peer !== peer);
  }
}
