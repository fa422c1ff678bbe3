import type { DtAxis } from '../dt/axis.js';

/**
 * Semi-independent mode (`an16`): an axis that has finished one command may start the next, but the command after that
 * waits until every axis has finished the first.
 */
export class Overlap {
  /** The axes that are still on the command before last, each with the move that it is to make next. */
  private readonly behind = new Map<DtAxis, (() => void) | undefined>();
  private latest: DtAxis[] = [];

  start(axis: DtAxis, move: () => void): void {
    this.latest.push(axis);
    if (axis.busy && this.behind.has(axis)) this.behind.set(axis, move);
    else {
      this.behind.delete(axis);
      move();
    }
  }

  /** Called before each command until it returns true. `needsRest` is for one that cannot overlap a move. */
  mayProceed(needsRest: boolean): boolean {
    for (const [axis, move] of this.behind) {
      if (axis.busy) continue;
      this.behind.delete(axis);
      move?.();
    }
    if (this.behind.size > 0 || (needsRest && this.latest.some((axis) => axis.busy))) return false;
    for (const axis of this.latest) this.behind.set(axis, undefined);
    this.latest = [];
    return true;
  }
}
