/** Lets one task run at a time, in the order in which they came, with urgent ones first. */
export class Mutex {
  readonly #ordinary: (() => void)[] = [];
  readonly #urgent: (() => void)[] = [];
  #isLocked = false;

  get urgentWaiting(): boolean {
    return this.#urgent.length > 0;
  }

  async lock(urgent = false): Promise<void> {
    if (this.#isLocked) await new Promise<void>((resolve) => (urgent ? this.#urgent : this.#ordinary).push(resolve));
    this.#isLocked = true;
  }

  unlock(): void {
    const next = this.#urgent.shift() ?? this.#ordinary.shift();
    this.#isLocked = next !== undefined;
    next?.();
  }

  async run<Result>(task: () => Promise<Result>): Promise<Result> {
    await this.lock();
    try {
      return await task();
    } finally {
      this.unlock();
    }
  }
}
