import { ArgumentError, requirePositive, requireWhole } from '../errors.js';
import { type Direction, type Driver, HIGHEST_POSITION } from './driver.js';
import type { Scale } from './scale.js';

export interface PositionGoal {
  readonly kind: 'position';
  readonly target: number;
  /** The target before it was rounded. */
  readonly exact: number;
}

/** The error of floating point, in steps, which must not put a target outside its range. */
const EPSILON_STEPS = 1e-6;

/** Turns an axis's values into steps, and refuses in its own unit those that the board or the user's limits rule out. */
export class Range {
  readonly #minSteps: number;
  readonly #maxSteps: number;

  constructor(
    private readonly driver: Driver,
    private readonly axis: number,
    private readonly scale: Scale,
    min = -Infinity,
    max = Infinity,
  ) {
    for (const [name, value] of Object.entries({ min, max })) {
      if (typeof value !== 'number' || Number.isNaN(value)) {
        throw new ArgumentError(`${name} is a number, not ${typeof value === 'string' ? `"${value}"` : value}`);
      }
    }
    if (min > max) throw new ArgumentError(`min (${min}) is above max (${max})`);
    this.#minSteps = min * scale.stepsPerUnit;
    this.#maxSteps = max * scale.stepsPerUnit;
  }

  exactSteps(units: number): number {
    if (!Number.isFinite(units)) throw new ArgumentError(`Expected a finite number, not ${units}`);
    return units * this.scale.stepsPerUnit;
  }

  goalAt(position: number): PositionGoal {
    return this.#goal(this.exactSteps(position), EPSILON_STEPS);
  }

  /** For a target that counts from where the axis is, which has been rounded to a step. */
  goalAtSteps(exact: number): PositionGoal {
    return this.#goal(exact, 0.5 + EPSILON_STEPS);
  }

  /** A value for the counter. */
  checkPosition(position: number): number {
    return this.#checkSteps(this.exactSteps(position));
  }

  checkTravel(maxTravel: number): number {
    const exact = this.exactSteps(maxTravel);
    const steps = Math.round(exact);
    if (this.scale.isSteps) return requireWhole('maxTravel in steps', steps, 1, HIGHEST_POSITION);
    if (steps >= 1 && steps <= HIGHEST_POSITION) return steps;
    throw this.#refusal(`searches for ${this.#span(1, HIGHEST_POSITION)}, not ${this.scale.distance(exact)}`);
  }

  checkSpeed(speed: number): number {
    const exact = this.exactSteps(requirePositive('A speed', speed));
    const steps = Math.round(exact);
    const { name, min, max } = this.driver.speedSetting;
    if (steps >= min && steps <= max) return steps;
    const range = this.scale.isSteps
      ? `cannot run at that speed: ${name} takes ${min} to ${max} steps`
      : `runs at ${this.#span(min, max)}`;
    throw this.#refusal(`${range}/s, not ${speed}`);
  }

  /** The board's setting that comes nearest to an acceleration. */
  async checkAcceleration(acceleration: number): Promise<number> {
    const exact = this.exactSteps(requirePositive('An acceleration', acceleration));
    const perUnit = await this.driver.accelerationPerUnit(this.axis);
    const { min, max } = this.driver.accelerationSetting;
    const setting = Math.round(exact / perUnit);
    if (setting >= min && setting <= max) return setting;
    const range = this.#span(Math.round(perUnit * min), Math.round(perUnit * max));
    throw this.#refusal(`accelerates at ${range}/s², not ${acceleration}`);
  }

  /** Where `min` or `max` ends a jog, if it does. */
  async endOfJog(origin: number, direction: Direction): Promise<number | undefined> {
    const { driver, scale } = this;
    const limit = direction > 0 ? this.#maxSteps : this.#minSteps;
    if (!Number.isFinite(limit)) return undefined;
    const end = Math.round(limit) + 0;
    if ((origin - end) * direction > driver.tolerance.steps) {
      const name = direction > 0 ? 'max' : 'min';
      throw this.#refusal(
        `is at ${scale.position(origin)}, and cannot jog further past its ${name} of ${scale.position(limit)}`,
      );
    }
    const highest = (await driver.travel?.(this.axis)) ?? HIGHEST_POSITION;
    return Math.max(driver.lowestPosition, Math.min(highest, end));
  }

  #goal(exact: number, slackSteps: number): PositionGoal {
    const { scale } = this;
    const refuse = (side: string, limit: number): never => {
      throw this.#refusal(`cannot move to ${scale.position(exact)}: that is ${side} of ${scale.position(limit)}`);
    };
    if (exact < this.#minSteps - slackSteps) refuse('below its min', this.#minSteps);
    if (exact > this.#maxSteps + slackSteps) refuse('above its max', this.#maxSteps);
    const within = Math.min(this.#maxSteps, Math.max(this.#minSteps, exact));
    return { kind: 'position', target: this.#checkSteps(within), exact: within };
  }

  #checkSteps(exact: number): number {
    const { scale } = this;
    const { lowestPosition } = this.driver;
    const steps = Math.round(exact) + 0;
    if (steps >= lowestPosition && steps <= HIGHEST_POSITION) return steps;
    throw this.#refusal(`counts from ${this.#span(lowestPosition, HIGHEST_POSITION)}, not ${scale.position(exact)}`);
  }

  #span(minSteps: number, maxSteps: number): string {
    const lowest = Number((minSteps / this.scale.stepsPerUnit).toPrecision(this.scale.isSteps ? 12 : 4));
    return `${lowest} to ${this.scale.distance(maxSteps)}`;
  }

  #refusal(words: string): ArgumentError {
    const { label, address } = this.driver.peer;
    return new ArgumentError(`${label} axis ${this.axis} ${words}`, { address });
  }
}
