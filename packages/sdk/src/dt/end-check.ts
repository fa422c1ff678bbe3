// Compares where a program has left the axes with where its text says.
import type { MoveError } from '../errors.js';
import type { Cause, Homing } from '../motion/driver.js';
import { moveError, whyShort } from '../motion/outcome.js';
import { STILL_MS, type WatchOptions, watch } from '../motion/watch.js';
import type { DtDriver } from './driver.js';
import { type AxisEnd, type Prediction, predict } from './prediction.js';

interface Expected {
  readonly prediction: Prediction;
  /** The axis on which the program starts. */
  readonly selected?: number | undefined;
  readonly origins: readonly (number | undefined)[];
  /** The axes whose targets count from where they were before programs that are not known, which may have moved them. */
  readonly unsure?: readonly boolean[];
}

export class EndCheck {
  readonly #homings = new Map<number, Homing>();

  /** `expected` has an entry for each axis that may have been the selected one. The program did well if any holds. */
  private constructor(
    private readonly driver: DtDriver,
    private readonly expected: readonly Expected[],
  ) {}

  /** Reads what it needs before the program starts, on a board that is ready. Undefined if the text tells nothing. */
  static async before(driver: DtDriver, text: string): Promise<EndCheck | undefined> {
    const outline = EndCheck.#predict(driver, text, driver.axisCount === 1 ? 1 : undefined, []);
    if (!outline) return undefined;
    if (!outline.needsSelection && !outline.axes.some(({ hasMoved }) => hasMoved)) {
      return new EndCheck(driver, [{ prediction: outline, origins: [] }]);
    }
    const resting = await driver.restingPositions();
    const listed = outline.axes.map((_, index) => resting[index]);
    const expected: Expected[] = [];
    for (const selected of outline.needsSelection
      ? await driver.selectedAxes()
      : [driver.axisCount === 1 ? 1 : undefined]) {
      const isUnlisted = selected !== undefined && driver.selectsToRead(selected);
      const origins = isUnlisted ? listed.with(selected - 1, await driver.channel.number('?0')) : listed;
      const prediction = EndCheck.#predict(driver, text, selected, origins);
      if (prediction) expected.push({ prediction, origins, selected });
    }
    const check = new EndCheck(driver, expected);
    for (const { prediction } of driver.reportsFailedHome ? [] : expected) {
      for (const [index, { homeSteps }] of prediction.axes.entries()) {
        const axis = index + 1;
        if (homeSteps === undefined || !driver.axesOutlastingString.includes(axis)) continue;
        check.#homings.set(axis, await driver.homing(axis, homeSteps));
      }
    }
    return check;
  }

  /** For a program whose course was not known: checks what the last string, as `$` gives it, says. */
  static async after(driver: DtDriver, origins: Expected['origins']): Promise<EndCheck | undefined> {
    if (!driver.channel.mayReadString) return undefined;
    const text = await driver.channel.runningString();
    const outline = EndCheck.#predict(driver, text, undefined, []);
    const keepsSelection = outline?.needsSelection && outline.selected === undefined;
    const choices = keepsSelection || driver.axisCount === 1 ? await driver.selectedAxes() : [undefined];
    const expected = choices.flatMap((selected) => {
      const [alone, prediction] = [[], origins].map((known) => EndCheck.#predict(driver, text, selected, known));
      const unsure = alone?.axes.map(({ position }) => position === undefined) ?? [];
      return prediction ? { prediction, origins, unsure } : [];
    });
    return new EndCheck(driver, expected);
  }

  static #predict(
    driver: DtDriver,
    text: string,
    selected: number | undefined,
    known: Expected['origins'],
  ): Prediction | undefined {
    const origins = Array.from({ length: driver.axisCount }, (_, index) => known[index]);
    return predict(driver.peer.dialect, driver.strings.slots, text, { selected, origins });
  }

  get hasMoves(): boolean {
    return this.expected.some(({ prediction }) => prediction.axes.some(({ hasMoved }) => hasMoved));
  }

  /** The axis on which the program starts, if that matters and is known. */
  get firstAxis(): number | undefined {
    return this.expected.length === 1 ? this.expected[0]?.selected : undefined;
  }

  moves(axis: number): boolean {
    return this.expected.some(({ prediction }) => prediction.axes[axis - 1]?.hasMoved);
  }

  /** The error for an axis that is not where it should be. `taken` has the axes that other calls have stopped or moved. */
  async failure(
    options: Pick<WatchOptions, 'timed' | 'guard'>,
    taken: ReadonlyMap<number, Cause>,
    signal: AbortSignal,
  ): Promise<MoveError | undefined> {
    const { driver } = this;
    const misses: { readonly error: MoveError; readonly hasLeft: boolean }[] = [];
    let hasSelected = false;
    const reselect = async (axis: number | undefined): Promise<void> => {
      if (hasSelected && axis !== undefined) await driver.channel.query(`aM${axis}?0`);
    };
    for (const { prediction, origins, unsure } of this.expected) {
      const { length } = misses;
      for (const [index, end] of prediction.axes.entries()) {
        const [axis, target] = [index + 1, end.position];
        if (!end.hasMoved || target === undefined || Math.abs(target) >= 2 ** 31 || misses.length > length) continue;
        hasSelected ||= driver.selectsToRead(axis);
        const { position } = await watch(driver, { ...options, axis, target, stillMs: STILL_MS }, signal);
        const cause = await this.#whyNotAt(axis, end, position, taken.get(axis), signal);
        const goal = { kind: 'position', target } as const;
        // A target that is unsure counts only if the axis rests on the way there, on the limit that lies ahead.
        const isOnTheWay = (position - (origins[index] ?? position)) * (target - position) >= 0;
        if (cause && (!unsure?.[index] || (cause.reason === 'limit' && isOnTheWay)))
          misses.push({
            error: moveError(driver, { axis, goal }, cause, position),
            hasLeft: position !== (origins[index] ?? position),
          });
      }
      if (misses.length > length) continue;
      await reselect(prediction.selected);
      if (this.expected.length === 1) driver.channel.selected = prediction.selected ?? driver.channel.selected;
      return undefined;
    }
    // Of several axes that may have been the selected one, it is the one that has moved.
    return (
      misses.find(({ hasLeft }) => hasLeft) ??
      misses.find(({ error }) => error.reason !== 'unknown') ??
      misses[0]
    )?.error;
  }

  async #whyNotAt(
    axis: number,
    { position: target = 0, homeSteps, isFromHome }: AxisEnd,
    position: number,
    interruption: Cause | undefined,
    signal: AbortSignal,
  ): Promise<Cause | undefined> {
    const { driver } = this;
    const homing = homeSteps === undefined ? undefined : this.#homings.get(axis);
    if (homing) return homing.finish(position, signal);
    // A servo may have begun as far from its commanded position as it has ended.
    if (Math.abs(position - target) <= 2 * driver.tolerance.steps) return undefined;
    if (isFromHome && (await driver.coastsPastHome(axis))) return undefined;
    return interruption ?? whyShort(driver, axis, target > position ? 1 : -1);
  }
}
