// One request's way onto the wire, as a state machine.
//
//        ┌───────────────────────────────────────┐
//        ▼                                       │
//     queued ──► choosing ──► deaf or syncing ───┘
//                   │
//                   ├──► checking ──► done (withheld)
//                   │       │
//                   ▼       ▼
//                   sending ◄─┐ a repeat
//                   │   └─────┘
//                   ▼
//                  done
//
// The exchange holds the line from `choosing` until it is done, deaf or queued again.
import { type Delivery, noReply, type Outcome, type Peer, type Request } from './request.js';
import type { Transceiver } from './transceiver.js';

type State<Frame> =
  /** Waits for the line. */
  | { readonly kind: 'queued' }
  /** Has the line, and decides what must come before the request. */
  | { readonly kind: 'choosing' }
  /** The board is writing its EEPROM or restarting, so others have the line meanwhile. */
  | { readonly kind: 'deaf'; readonly forMs: number }
  /** A late reply from `peer` could pass for this one's. Once it answers another query, that has come or never will. */
  | { readonly kind: 'syncing'; readonly peer: Peer }
  | { readonly kind: 'checking'; readonly precondition: NonNullable<Delivery<Frame>['precondition']> }
  /** Repeats keep the line, as a board only remembers the last frame that it heard. */
  | { readonly kind: 'sending'; readonly repeats: number }
  | { readonly kind: 'done'; readonly outcome: Outcome<Frame> };

/** `earlierTries` is how often the same request has already gone unanswered. */
export async function exchange<Frame>(
  transceiver: Transceiver<Frame>,
  request: Request,
  { signal, urgent, repeats, precondition }: Delivery<Frame>,
  earlierTries = 0,
): Promise<Outcome<Frame>> {
  const { line, pending } = transceiver;
  const { peer } = request;
  const attempts = (): number => (peer.limits ?? line).attempts;
  const shapes = [...request.shapes, ...(precondition?.request.shapes ?? [])];
  const startMs = line.clock.nowMs();
  let hasLine = false;
  let unansweredSyncs = 0;

  function releaseLine(): void {
    if (hasLine) line.mutex.unlock();
    hasLine = false;
  }

  async function next(state: Exclude<State<Frame>, { kind: 'done' }>): Promise<State<Frame>> {
    switch (state.kind) {
      case 'queued':
        releaseLine();
        await line.mutex.lock(urgent);
        hasLine = true;
        return { kind: 'choosing' };

      case 'choosing': {
        signal?.throwIfAborted();
        const nowMs = line.clock.nowMs();
        const forMs = Math.round(transceiver.stateOf(peer).deafUntilMs - nowMs);
        if (forMs > 0) return { kind: 'deaf', forMs };
        const conflict = urgent ? undefined : pending.conflictWith({ peer, shapes }, startMs, nowMs);
        if (conflict) return { kind: 'syncing', peer: conflict.request.peer };
        return precondition ? { kind: 'checking', precondition } : { kind: 'sending', repeats: 0 };
      }

      case 'deaf':
        releaseLine();
        await line.sleep(state.forMs, signal);
        return { kind: 'queued' };

      case 'syncing': {
        const query = state.peer.syncQuery(shapes);
        const { frame, context } = await transceiver.roundTrip(query, { isSync: true, silences: unansweredSyncs });
        if (state.peer === peer) unansweredSyncs = frame === undefined ? unansweredSyncs + 1 : 0;
        if (unansweredSyncs < attempts()) return { kind: 'queued' };
        throw noReply(peer, { ...context, command: request.text }, line.canSetBaudRate);
      }

      case 'checking': {
        const { frame, context } = await transceiver.roundTrip(state.precondition.request, { signal });
        if (frame !== undefined && state.precondition.holds(frame)) return { kind: 'sending', repeats: 0 };
        return { kind: 'done', outcome: { frame: undefined, context, withheld: true } };
      }

      case 'sending': {
        const repeat = state.repeats > 0;
        const silences = earlierTries + state.repeats;
        const outcome = await transceiver.roundTrip(request, { signal, repeat, silences });
        const mayRepeat = repeats && state.repeats + 1 < attempts() && !line.mutex.urgentWaiting;
        if (outcome.frame === undefined && mayRepeat) return { kind: 'sending', repeats: state.repeats + 1 };
        return { kind: 'done', outcome };
      }
    }
  }

  try {
    let state: State<Frame> = { kind: 'queued' };
    while (state.kind !== 'done') state = await next(state);
    return state.outcome;
  } finally {
    releaseLine();
  }
}
