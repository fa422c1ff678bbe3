/** Runs tasks one at a time, in the order in which they came, with urgent ones first. */
export class Turns {
  readonly #ordinary: (() => void)[] = [];
  readonly #urgent: (() => void)[] = [];
  #taken = false;

  get urgentWaiting(): boolean {
    return this.#urgent.length > 0;
  }

  async take<Result>(task: () => Promise<Result>, urgent = false): Promise<Result> {
    if (this.#taken) await new Promise<void>((resolve) => (urgent ? this.#urgent : this.#ordinary).push(resolve));
    this.#taken = true;
    try {
      return await task();
    } finally {
      const next = this.#urgent.shift() ?? this.#ordinary.shift();
      this.#taken = next !== undefined;
      next?.();
    }
  }
}
