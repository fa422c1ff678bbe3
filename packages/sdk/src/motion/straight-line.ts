// Speeds and ramps with which axes that know nothing of each other stay near a straight line.
//
// Each axis covers its share of the line if all speeds and accelerations are in proportion to the distances. But boards
// round their settings, start one after another, and differ in the shape of their ramps. So the motion is worked out as
// the boards would make it, and slowed until the axes keep together.
import type { Ramp, RampChoices } from './driver.js';

export interface LineAxis {
  /** Above 0. */
  readonly steps: number;
  readonly stepsPerUnit: number;
  readonly minSpeed: number;
  readonly ramps: RampChoices;
}

/** How far the path may be from the line, as a part of the line's length. */
export const MAX_DEVIATION = 0.01;
/** How far one axis should be ahead of another, as a part of each one's travel. */
const WANTED_SPREAD = 0.016;
/** Leaves room for what the model of a ramp misses. */
const MARGIN = 0.8;
const SLOWING = 0.8;
/** The slowest try is at about a three-hundredth of the speed. */
const TRIES = 26;
const SAMPLES = 200;

/** A ramp for each axis, or undefined if the boards have none that will do. Any may start up to `skewSeconds` late. */
export function planLine(axes: readonly LineAxis[], skewSeconds: number): Ramp[] | undefined {
  const fullRate = Math.min(...axes.map(({ ramps, steps }) => ramps.present.topSpeed / steps));
  let fallback: Ramp[] | undefined;
  for (let slowings = 0; slowings < TRIES; slowings++) {
    const rate = fullRate * SLOWING ** slowings;
    const ramps = rampsAt(axes, rate);
    const { spread, deviation } = measure(axes, ramps, skewSeconds);
    if (spread <= WANTED_SPREAD) return ramps;
    // An axis with very little to do may be unable to go slowly enough, which hardly shows in the path.
    if (deviation <= MAX_DEVIATION * MARGIN) fallback ??= ramps;
  }
  return fallback;
}

/** `rate` is the part of the line that is covered in a second. No axis goes above its own settings. */
function rampsAt(axes: readonly LineAxis[], rate: number): Ramp[] {
  const startRate = Math.min(rate, ...axes.map(({ ramps, steps }) => ramps.present.startSpeed / steps));
  const scaled = axes.map(({ steps, minSpeed, ramps }) => {
    const topSpeed = Math.max(minSpeed, Math.round(rate * steps));
    const startSpeed = Math.min(topSpeed, Math.max(ramps.minStartSpeed, Math.round(startRate * steps)));
    const perFactor = ramps.perFactor ?? (startSpeed + topSpeed) / 2;
    return { startSpeed, topSpeed, gainPerFactor: perFactor / steps, maxFactor: Math.max(1, ramps.present.factor) };
  });
  const maxGain = Math.min(...scaled.map(({ gainPerFactor, maxFactor }) => gainPerFactor * maxFactor));
  // The others follow the axis whose factor has the coarsest steps.
  const coarsest = Math.max(...scaled.map(({ gainPerFactor }) => gainPerFactor));
  const gain = maxGain < coarsest ? maxGain : Math.floor(maxGain / coarsest + 1e-9) * coarsest;
  return scaled.map(({ startSpeed, topSpeed, gainPerFactor }) => ({
    startSpeed,
    topSpeed,
    factor: Math.max(1, Math.round(gain / gainPerFactor)),
  }));
}

/** The most that one axis is ahead of another, and that the path is off the line, both as parts of the whole. */
function measure(
  axes: readonly LineAxis[],
  ramps: readonly Ramp[],
  skewSeconds: number,
): { spread: number; deviation: number } {
  const moves = axes.flatMap((axis, index) => (ramps[index] ? moveOf(axis, ramps[index]) : []));
  const squares = axes.map(({ steps, stepsPerUnit }) => (steps / stepsPerUnit) ** 2);
  const mean = (values: readonly number[]): number =>
    values.reduce((sum, value, index) => sum + value * (squares[index] ?? 0), 0) /
    squares.reduce((sum, each) => sum + each);
  let [spread, deviation] = [0, 0];
  for (const { seconds } of moves) {
    for (let sample = 1; sample <= SAMPLES; sample++) {
      const now = (seconds * sample) / SAMPLES;
      for (const late of moves) {
        const parts = moves.map((move) => move.partAt(move === late ? now - skewSeconds : now));
        const along = mean(parts);
        spread = Math.max(spread, Math.max(...parts) - Math.min(...parts));
        deviation = Math.max(deviation, Math.sqrt(mean(parts.map((part) => (part - along) ** 2))));
      }
    }
  }
  return { spread, deviation };
}

/** A move whose second half mirrors its first. */
function moveOf(
  { steps, ramps: { perFactor } }: LineAxis,
  { startSpeed, topSpeed, factor }: Ramp,
): { readonly seconds: number; partAt(seconds: number): number } {
  // Adding to the speed at each step makes it grow exponentially. Each step keeps the speed with which it began.
  const base = Math.max(startSpeed - factor / 2, startSpeed / 2);
  const acceleration = (perFactor ?? 0) * factor;
  const rampSeconds = perFactor ? (topSpeed - startSpeed) / acceleration : Math.log(topSpeed / base) / factor;
  const onRamp = (seconds: number): number =>
    perFactor
      ? startSpeed * seconds + (acceleration * seconds ** 2) / 2
      : (base * Math.expm1(factor * seconds)) / factor;
  const covered = (seconds: number): number =>
    onRamp(Math.min(seconds, rampSeconds)) + Math.max(0, seconds - rampSeconds) * topSpeed;
  let [half, above] = [0, rampSeconds + steps / topSpeed];
  while (above - half > above * 1e-6) {
    const middle = (half + above) / 2;
    if (covered(middle) < steps / 2) half = middle;
    else above = middle;
  }
  return {
    seconds: 2 * half,
    partAt: (seconds) =>
      seconds < half ? covered(Math.max(0, seconds)) / steps : 1 - covered(Math.max(0, 2 * half - seconds)) / steps,
  };
}
