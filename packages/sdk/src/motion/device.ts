import { traceMethods } from '../call-site.js';
import type { Axis, AxisOptions } from './axis.js';
import type { Controller } from './controller.js';

/** What every model has. */
export abstract class Device<Name extends string = string> {
  static {
    traceMethods(Device);
  }

  readonly #controller: Controller;

  constructor(
    readonly model: Name,
    controller: Controller,
  ) {
    this.#controller = controller;
  }

  get address(): number | undefined {
    return this.#controller.driver.peer.address;
  }

  get axisCount(): number {
    return this.#controller.driver.axisCount;
  }

  /** Axes count from 1. */
  abstract axis(number: number, options?: AxisOptions): Axis;

  /** Stops every axis and any program, ahead of every waiting command. Resolves when all is at rest. */
  stop(): Promise<void> {
    return this.#controller.stop();
  }
}
