import type { AxisSetup } from '@vbus/control-api';
import { whole } from './numbers.js';

const MAX_DECIMALS = 6;

/** How an axis's carriage is measured: in the rig file's unit, or else in motor steps. */
export interface Unit {
  /** Undefined for steps. */
  readonly name: string | undefined;
  readonly perStep: number;
  /** Steps as a number in the unit, with the decimals that one step needs. */
  number(steps: number): string;
  /** The same with the unit's name. */
  text(steps: number): string;
}

export const STEPS: Unit = { name: undefined, perStep: 1, number: whole, text: whole };

export function unitOf({ unit, perTurn, stepsPerTurn }: AxisSetup): Unit {
  if (unit === undefined || perTurn === undefined) return STEPS;
  const perStep = perTurn / stepsPerTurn;
  const decimals = Math.min(MAX_DECIMALS, Math.max(0, Math.round(-Math.log10(perStep))));
  const number = (steps: number): string => (Number((steps * perStep).toFixed(decimals)) + 0).toFixed(decimals);
  return { name: unit, perStep, number, text: (steps) => `${number(steps)} ${unit}` };
}

/** `axis` counts from 1. */
export function axisTitle({ name }: AxisSetup, axis: number): string {
  return name === undefined ? `axis ${axis}` : `${axis} ${name}`;
}
