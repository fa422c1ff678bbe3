import { ERROR } from '@vbus/proto-allmotion';

/** The errors that wait for a reply to carry them. */
export class Errors {
  /** A failed home or an overload. It stays until the next string runs. */
  standing: number = ERROR.none;
  /** A bad operand, or a refusal that had no reply of its own. It is reported once. */
  pending: number = ERROR.none;

  get next(): number {
    return this.pending || this.standing;
  }

  take(): number {
    const error = this.next;
    this.pending = ERROR.none;
    return error;
  }
}
