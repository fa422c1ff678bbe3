import type { Axis, AxisOptions } from './axis.js';
import type { Mover } from './mover.js';

/** What every model has. */
export abstract class Device<Name extends string = string> {
  readonly #mover: Mover;

  constructor(
    readonly model: Name,
    mover: Mover,
  ) {
    this.#mover = mover;
  }

  get address(): number | undefined {
    return this.#mover.driver.peer.address;
  }

  get axisCount(): number {
    return this.#mover.driver.axisCount;
  }

  /** Axes count from 1. */
  abstract axis(number: number, options?: AxisOptions): Axis;

  /** Stops every axis and any program, ahead of every waiting command. Resolves when all is at rest. */
  stop(): Promise<void> {
    return this.#mover.stop();
  }
}
