import type { Driver, Settings } from './driver.js';

/** A board's settings as the user has them. A jog or a straight line changes some for a while, and they are put back. */
export class BorrowedSettings {
  readonly #originals = new Map<number, Map<string, number>>();

  constructor(private readonly driver: Driver) {}

  async get(name: string, axis: number): Promise<number> {
    return this.#originals.get(axis)?.get(name) ?? this.driver.get(name, axis);
  }

  async set(name: string, value: number, axis: number): Promise<void> {
    await this.driver.set(name, value, axis);
    this.#originals.get(axis)?.delete(name);
  }

  async borrow(axis: number, settings: Settings): Promise<void> {
    const originals = this.#originals.get(axis) ?? new Map<string, number>();
    this.#originals.set(axis, originals);
    // All are read first, as setting one may change another.
    for (const [name] of settings) originals.set(name, await this.get(name, axis));
    for (const [name, value] of settings) await this.driver.set(name, value, axis);
  }

  async restore(axis: number, except?: string): Promise<void> {
    for (const [name, value] of this.#originals.get(axis) ?? []) if (name !== except) await this.set(name, value, axis);
  }
}
