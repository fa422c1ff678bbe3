/** The last index whose key is at most `limit`, or -1. The keys rise with the index. */
export function lastAtOrBefore<Item>(items: readonly Item[], keyOf: (item: Item) => number, limit: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(items[middle] as Item) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export interface Timed {
  readonly timeMs: number;
}

export function indexAt(items: readonly Timed[], timeMs: number): number {
  return lastAtOrBefore(items, (item) => item.timeMs, timeMs);
}

export interface Range {
  readonly fromMs: number;
  readonly toMs: number;
}

export interface Step<Value> extends Timed {
  /** Undefined where the journal has dropped what happened. */
  readonly value: Value | undefined;
}

/** Something that holds each value until its next one. */
export class Series<Value> {
  steps: Step<Value>[];
  private expected: Step<Value> | undefined;

  constructor(atFirst: Value) {
    this.steps = [{ timeMs: Number.NEGATIVE_INFINITY, value: atFirst }];
  }

  at(timeMs: number): Value | undefined {
    return this.steps[indexAt(this.steps, timeMs)]?.value;
  }

  /** A value from within a gap is the only one that is left of it, so what came before it there is unknown. */
  add(timeMs: number, value: Value, gap: Range | undefined): void {
    const knownMs = gap && timeMs <= gap.toMs ? Math.min(timeMs, gap.fromMs) : timeMs;
    if (this.expected && this.expected.timeMs > knownMs) this.steps.pop();
    this.expected = undefined;
    const lastMs = (this.steps.at(-1) as Timed).timeMs;
    if (timeMs < lastMs) return;
    if (gap && lastMs <= gap.fromMs && timeMs > gap.fromMs && timeMs <= gap.toMs)
      this.steps.push({ timeMs: gap.fromMs, value: undefined });
    this.steps.push({ timeMs, value });
  }

  /** A value that will come, unless another is added before its time. */
  expect(timeMs: number, value: Value): void {
    this.expected = { timeMs, value };
    this.steps.push(this.expected);
  }

  /** Calls back for each part of the range that has one value. */
  each({ fromMs, toMs }: Range, visit: (value: Value | undefined, fromMs: number, toMs: number) => void): void {
    const { steps } = this;
    for (let index = Math.max(0, indexAt(steps, fromMs)); index < steps.length; index++) {
      const { timeMs, value } = steps[index] as Step<Value>;
      if (timeMs > toMs) return;
      visit(value, Math.max(timeMs, fromMs), Math.min(steps[index + 1]?.timeMs ?? toMs, toMs));
    }
  }

  forgetBefore(timeMs: number): void {
    const index = indexAt(this.steps, timeMs);
    if (index > 0) this.steps = [{ timeMs: Number.NEGATIVE_INFINITY, value: undefined }, ...this.steps.slice(index)];
  }
}
