// Between an axis's steps and the unit that the rig gives it.
import type { AxisSetup } from '../board/model.js';

/** Drops the digits that only rounding has made, so that 3 x 0.1 mm is 0.3. */
export function tidy(value: number): number {
  return Number(value.toPrecision(13)) + 0;
}

/** An axis with no unit has its steps as its unit. */
export function toUnits({ perTurn, stepsPerTurn }: AxisSetup, steps: number): number {
  return perTurn === undefined ? steps : tidy((steps * perTurn) / stepsPerTurn);
}

export function toSteps({ perTurn, stepsPerTurn }: Pick<AxisSetup, 'perTurn' | 'stepsPerTurn'>, value: number): number {
  return perTurn === undefined ? value : tidy((value * stepsPerTurn) / perTurn);
}

/** Such as "12.5 mm", or "5000" on an axis with no unit. */
export function describePosition(setup: AxisSetup, steps: number): string {
  if (setup.unit === undefined) return `${Math.round(steps) + 0}`;
  return `${Number(toUnits(setup, steps).toPrecision(7))} ${setup.unit}`;
}
