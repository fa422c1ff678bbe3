import type { Boundary } from '../dt/boundary.js';

/** Counts the pulses that have come on an input since power-up, or since it was last set. */
export class PulseCounter {
  private offset: number;

  constructor(
    private readonly context: Boundary,
    private readonly input: string,
  ) {
    this.offset = -context.input(input);
  }

  get count(): number {
    return Math.round(this.context.input(this.input) + this.offset) | 0;
  }

  set count(count: number) {
    this.offset = count - this.context.input(this.input);
  }
}
