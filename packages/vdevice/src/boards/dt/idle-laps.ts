/** A round of more pauses than this is not recognised, and goes on running. */
const MAX_PLACES = 128;
/** A loop whose memory keeps changing is looked at ever less often, down to once in this many pauses. */
const MAX_SKIPS = 256;
/** A moment this close to the end of a pause is past it, as it is for the clock. */
const ROUNDING_MS = 1e-6;

export interface Pause {
  readonly startMs: number;
  readonly durationMs: number;
}

/** The pauses that a program goes through again and again, as they fell the last time that it ran them. */
export class Round<Kept extends Pause> {
  constructor(
    private readonly pauses: readonly Kept[],
    private readonly firstMs: number,
    private readonly periodMs: number,
  ) {}

  /** The pause that the program would be in, and how much later than when it was kept. */
  at(nowMs: number): { readonly pause: Kept; readonly shiftMs: number } {
    const shiftMs = Math.floor((nowMs + ROUNDING_MS - this.firstMs) / this.periodMs) * this.periodMs;
    const pause = this.pauses.findLast(({ startMs }) => startMs + shiftMs <= nowMs + ROUNDING_MS) ?? this.pauses[0];
    return { pause: pause as Kept, shiftMs };
  }
}

/**
 * Recognises a program that goes round without doing anything. If it comes back to the same place, with the same
 * memory at every pause on the way and nothing across the board's `Boundary`, it will repeat that round until the
 * world calls the firmware. Its laps need not run until then.
 */
export class IdleLaps<Kept extends Pause> {
  /** Pauses to let by unexamined. A busy loop has one after each move, and should not pay for describing it. */
  private skips = 1;
  private nextSkips = 1;
  private seen: Set<string> | undefined;
  private round: { readonly place: string; readonly state: string; readonly pauses: Kept[] } | undefined;

  /** `describeState` gives the board's memory, and `keep` all that it takes to resume the present pause. */
  constructor(
    private readonly describeState: () => string,
    private readonly keep: () => Kept,
  ) {}

  /** Something has crossed the boundary. */
  reset(): void {
    this.skips = 1;
    this.nextSkips = 1;
    this.seen = undefined;
    this.round = undefined;
  }

  /** Called at the start of each pause that no effect led up to. Returns the round, once it is whole. */
  pauseAt(describePlace: () => string): Round<Kept> | undefined {
    if (this.skips > 0) {
      this.skips--;
      return undefined;
    }
    const place = describePlace();
    if (!this.seen?.has(place)) {
      if (!this.seen || this.seen.size === MAX_PLACES) this.seen = new Set();
      this.seen.add(place);
      this.round = undefined;
      return undefined;
    }
    const state = this.describeState();
    const pause = this.keep();
    const { round } = this;
    if (!round) this.round = { place, state, pauses: [pause] };
    else if (round.state !== state || round.pauses.length === MAX_PLACES) {
      this.round = undefined;
      this.skips = this.nextSkips;
      this.nextSkips = Math.min(MAX_SKIPS, 2 * this.nextSkips);
    } else if (round.place !== place) round.pauses.push(pause);
    else {
      const firstMs = round.pauses[0]?.startMs ?? 0;
      const periodMs = round.pauses.reduce((sum, { durationMs }) => sum + durationMs, 0);
      return new Round(round.pauses, firstMs, periodMs);
    }
    return undefined;
  }
}
