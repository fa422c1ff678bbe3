import { overlap, type Peer, type Request } from './request.js';

/** How late a reply may be and still be told apart: from the board being asked, and from any other. */
const OWN_LATE_MS = 30_000;
const OTHER_LATE_MS = 3000;
const MAX_DEBTS = 256;

export interface Debt {
  readonly request: Request;
  readonly sentMs: number;
  readonly isProbe: boolean;
}

/**
 * The replies that boards still owe. Replies carry no number, but each board gives them in order. So a frame pays the
 * oldest debt that it fits, and all that this board owed before it is lost for good.
 */
export class Ledger {
  #debts: Debt[] = [];

  add(debt: Debt): void {
    // Of a silent board's many probes the newest go, so that the request behind them is remembered.
    if (this.#debts.length === MAX_DEBTS) this.#debts.pop();
    this.#debts.push(debt);
  }

  /** The debt whose reply could be taken for this request's. */
  rivalOf({ peer, shapes }: Request, nowMs: number): Debt | undefined {
    this.#debts = this.#debts.filter(
      ({ request, sentMs }) =>
        nowMs - sentMs < (request.peer !== peer && overlap(request.shapes, shapes) ? OTHER_LATE_MS : OWN_LATE_MS),
    );
    return this.#debts.find(({ request }) => overlap(request.shapes, shapes));
  }

  pay(shapes: readonly string[], asked: Peer | undefined): Debt | undefined {
    const fitting = this.#debts.filter(({ request }) => overlap(request.shapes, shapes));
    // A board that is absent owes many probes, which must not swallow the answer of one that is there.
    const paid = fitting.find(({ request, isProbe }) => !isProbe || request.peer === asked) ?? fitting[0];
    if (!paid) return undefined;
    const index = this.#debts.indexOf(paid);
    this.#debts = this.#debts.filter(({ request }, at) => at > index || request.peer !== paid.request.peer);
    return paid;
  }

  forget(): void {
    this.#debts = [];
  }
}
