import type { Firmware } from '../dt/firmware.js';

/** Counts the pulses that have come on an input since power-up, or since it was last set. */
export class PulseCounter {
  private offset: number;

  constructor(
    private readonly board: Pick<Firmware, 'context' | 'pins'>,
    private readonly input: string,
  ) {
    this.offset = -board.context.input(input);
  }

  /** The board hears of it when this changes. */
  get count(): number {
    const { board, input, offset } = this;
    const level = board.context.input(input);
    const count = Math.round(level + offset);
    board.pins.watch.watchValue(input, {
      min: Math.min(level, count - offset - 0.5),
      max: Math.max(level, count - offset + 0.5),
    });
    return count | 0;
  }

  set count(count: number) {
    this.offset = count - this.board.context.input(this.input);
  }
}
