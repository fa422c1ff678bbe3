export interface Timer {
  /** Does nothing once the timer has fired. */
  cancel(): void;
}

/** Whose timers these are. What they throw goes to the owner, and they can be cancelled together. */
export interface TimerOwner {
  fail(error: unknown): void;
}

/** Sums of steps such as 0.1 ms land a hair short of the event that they are meant to reach. */
const ROUNDING_MS = 1e-6;
const NOT_QUEUED = -1;
const LAST_ORDER = 2 ** 52;
/** An owner whose timers set each other off this often with no time between would stop the clock for everyone. */
const MAX_CHAIN = 100_000;

class QueuedTimer implements Timer {
  index = NOT_QUEUED;

  constructor(
    private readonly queue: TimerQueue,
    readonly timeMs: number,
    readonly order: number,
    readonly run: () => void,
    readonly owner: TimerOwner | undefined,
    /** How many owned timers led up to this one at the same instant. */
    readonly chain: number,
  ) {}

  cancel(): void {
    if (this.index !== NOT_QUEUED) this.queue.remove(this);
  }
}

function precedes(a: QueuedTimer, b: QueuedTimer): boolean {
  return a.timeMs < b.timeMs || (a.timeMs === b.timeMs && a.order < b.order);
}

/** A binary heap whose entries know their place, so that a cancelled timer leaves at once. */
class TimerQueue {
  readonly heap: QueuedTimer[] = [];

  add(timer: QueuedTimer): void {
    this.settle(timer, this.heap.push(timer) - 1);
  }

  remove(timer: QueuedTimer): void {
    const last = this.heap.pop();
    if (last && last !== timer) this.settle(last, timer.index);
    timer.index = NOT_QUEUED;
  }

  private settle(timer: QueuedTimer, start: number): void {
    const { heap } = this;
    let index = start;
    while (index > 0) {
      const parentIndex = (index - 1) >> 1;
      const parent = heap[parentIndex] as QueuedTimer;
      if (!precedes(timer, parent)) break;
      heap[index] = parent;
      parent.index = index;
      index = parentIndex;
    }
    for (let childIndex = 2 * index + 1; childIndex < heap.length; childIndex = 2 * index + 1) {
      let child = heap[childIndex] as QueuedTimer;
      if (childIndex + 1 < heap.length && precedes(heap[childIndex + 1] as QueuedTimer, child))
        child = heap[++childIndex] as QueuedTimer;
      if (!precedes(child, timer)) break;
      heap[index] = child;
      child.index = index;
      index = childIndex;
    }
    heap[index] = timer;
    timer.index = index;
  }
}

/** Board time and its one event queue. Events due together run in the order in which they were set. */
export class Clock {
  private timeMs = 0;
  private scheduled = 0;
  private chain = 0;
  private readonly queue = new TimerQueue();

  get nowMs(): number {
    return this.timeMs;
  }

  /** When the next event is due. Infinite while nothing is going to happen. */
  get nextEventMs(): number {
    return this.queue.heap[0]?.timeMs ?? Number.POSITIVE_INFINITY;
  }

  at(timeMs: number, run: () => void, owner?: TimerOwner): Timer {
    return this.schedule(timeMs, this.scheduled++, run, owner);
  }

  /** Runs once everything else due at that time has run, along with all that it sets off. */
  lastAt(timeMs: number, run: () => void): Timer {
    return this.schedule(timeMs, LAST_ORDER + this.scheduled++, run, undefined);
  }

  after(delayMs: number, run: () => void, owner?: TimerOwner): Timer {
    return this.at(this.timeMs + delayMs, run, owner);
  }

  /** Cancels one owner's timers, or with no owner every timer. */
  cancelAll(owner?: TimerOwner): void {
    for (const timer of this.queue.heap.filter((queued) => !owner || queued.owner === owner)) timer.cancel();
  }

  /** Runs all that is due within `durationMs`; at 0, all that is due now. */
  advance(durationMs: number): void {
    this.runUntil(this.timeMs + durationMs);
  }

  /** Returns false if `maxEvents` ran out first. Time then stands at the last event that ran. */
  runUntil(timeMs: number, maxEvents = Number.POSITIVE_INFINITY): boolean {
    if (!Number.isFinite(timeMs)) throw new RangeError(`the clock cannot run until ${timeMs}`);
    const { heap } = this.queue;
    for (let count = 0; heap.length > 0; count++) {
      const timer = heap[0] as QueuedTimer;
      if (timer.timeMs > timeMs + ROUNDING_MS) break;
      if (count >= maxEvents) return false;
      this.queue.remove(timer);
      this.timeMs = timer.timeMs;
      this.chain = timer.chain;
      try {
        if (timer.chain > MAX_CHAIN) throw new Error(`it ran ${MAX_CHAIN} timers in a row and let no time pass`);
        timer.run();
      } catch (error) {
        if (!timer.owner) throw error;
        timer.owner.fail(error);
      } finally {
        this.chain = 0;
      }
    }
    this.timeMs = Math.max(this.timeMs, timeMs);
    return true;
  }

  private schedule(timeMs: number, order: number, run: () => void, owner: TimerOwner | undefined): Timer {
    if (Number.isNaN(timeMs)) throw new RangeError('a timer needs a time, and got NaN');
    const chain = owner && timeMs <= this.timeMs ? this.chain + 1 : 0;
    const timer = new QueuedTimer(this.queue, Math.max(timeMs, this.timeMs), order, run, owner, chain);
    this.queue.add(timer);
    return timer;
  }
}
