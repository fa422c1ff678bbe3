import type { Driver } from './driver.js';

/** Tells whether a board has restarted since a call began. */
export class RestartGuard {
  #hints: number;

  private constructor(
    private readonly driver: Driver,
    private readonly axis: number,
    /** The restarts from before the call. */
    readonly restarts: number,
  ) {
    this.#hints = driver.restartHints;
  }

  static async begin(driver: Driver, axis: number): Promise<RestartGuard> {
    const { restartsSeen, restartHints } = driver;
    const restarts = await driver.restarts(axis);
    // A restart that is found after a silence came during this call.
    return new RestartGuard(driver, axis, driver.restartHints === restartHints ? restarts : restartsSeen);
  }

  /** Asks the board. */
  async hasRestarted(): Promise<boolean> {
    const { driver } = this;
    this.#hints = driver.restartHints;
    return driver.restartsSeen !== this.restarts || (await driver.restarts(this.axis)) !== this.restarts;
  }

  /** Asks the board only if something has hinted at a restart since it was last asked. */
  async showsRestart(): Promise<boolean> {
    const { restartHints, restartsSeen } = this.driver;
    return restartHints === this.#hints ? restartsSeen !== this.restarts : this.hasRestarted();
  }
}
