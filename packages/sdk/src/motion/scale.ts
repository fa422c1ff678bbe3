/** An axis's unit, and how messages put steps into it. */
export class Scale {
  readonly #decimals: number;

  constructor(
    readonly stepsPerUnit = 1,
    readonly unit: string | undefined = undefined,
  ) {
    // Enough to tell one step from the next.
    this.#decimals = Math.min(20, Math.max(0, Math.ceil(Math.log10(stepsPerUnit))));
  }

  get isSteps(): boolean {
    return this.stepsPerUnit === 1 && this.unit === undefined;
  }

  /** For example "150 mm", or "150" where the unit has no name. */
  position(steps: number): string {
    // A number that the caller gave is shown as it was given, though it lies between two steps.
    const units = steps / this.stepsPerUnit;
    const shown = Number.isInteger(steps) && !this.isSteps ? units.toFixed(this.#decimals) : units.toPrecision(12);
    return `${Number(shown)}${this.unit === undefined ? '' : ` ${this.unit}`}`;
  }

  /** Always names a unit. `steps` is the board's own word for one. */
  distance(count: number, steps = 'steps'): string {
    return this.position(count) + (this.unit !== undefined ? '' : ` ${this.isSteps ? steps : 'units'}`);
  }
}

export const STEPS = new Scale();
