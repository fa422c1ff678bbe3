/** A round of jumps longer than this is not recognised, and goes on at a millisecond a jump. */
const MAX_REMEMBERED_STATES = 128;

/**
 * Recognises a program that is going round without doing anything. If it comes back to the same place in the same
 * state, with nothing moved, sent or waited for on the way, it will do so for ever unless an input changes.
 */
export class IdleLaps {
  private eventful = true;
  private seen: Set<string> | undefined;
  /** Kept while the program has done nothing but watch since. */
  private lastWait: { readonly endMs: number; readonly place: string | undefined } | undefined;

  /** Something happened that a later lap cannot be assumed to repeat. */
  disturb(): void {
    this.eventful = true;
    this.lastWait = undefined;
  }

  /** The program does more than watch. That may change nothing in a lap of no time, but its timing counts. */
  act(): void {
    this.lastWait = undefined;
  }

  /** Called at each timed wait. True if the program has come straight back to the wait that it just left. */
  waitRepeats(nowMs: number, durationMs: number, describePlace: () => string): boolean {
    const last = this.lastWait;
    const place = last?.endMs === nowMs ? describePlace() : undefined;
    this.eventful = true;
    this.lastWait = { endMs: nowMs + durationMs, place };
    return place !== undefined && place === last?.place;
  }

  /** Called at each backward jump. `describe` gives the place and state, and is not called after an eventful lap. */
  repeats(describe: () => string): boolean {
    if (this.eventful || this.seen?.size === MAX_REMEMBERED_STATES) {
      this.eventful = false;
      this.seen = undefined;
      return false;
    }
    const state = describe();
    this.seen ??= new Set();
    if (this.seen.has(state)) return true;
    this.seen.add(state);
    return false;
  }
}
