import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planStepRamp } from './step-ramp.js';

const DEFAULTS = { startHz: 10, incrementHz: 1, topHz: 1000 };
const TOLERANCE_STEPS = 1e-5;

const ramps = fc.record({
  startHz: fc.oneof(fc.integer({ min: 10, max: 50 }), fc.integer({ min: 10, max: 9999 })),
  incrementHz: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 9999 })),
  topHz: fc.integer({ min: 10, max: 50_000 }),
});
const fraction = fc.double({ min: 0, max: 1, noNaN: true });

/** The frequency of each step, the slow way. */
function frequencies(steps, { startHz, incrementHz, topHz }) {
  return Array.from({ length: steps }, (_, k) => Math.min(topHz, startHz + Math.min(k, steps - 1 - k) * incrementHz));
}

test('100 steps from 10 Hz, at 1 Hz a step, take 3.668 s', () => {
  expect(planStepRamp(0, 100, DEFAULTS).durationSeconds).toBeCloseTo(3.668, 3);
});

test('a move of no distance is over at once', () => {
  const move = planStepRamp(7, 7, DEFAULTS);
  expect([move.durationSeconds, move.stateAt(0), move.legAt(0).direction]).toEqual([
    0,
    { position: 7, velocity: 0 },
    0,
  ]);
});

test('two billion steps take two ramps and a cruise', () => {
  const rampSeconds = frequencies(1980, DEFAULTS).reduce((sum, hz) => sum + 1 / hz, 0);
  expect(planStepRamp(0, 2e9, DEFAULTS).durationSeconds).toBeCloseTo(rampSeconds + (2e9 - 1980) / 1000, 6);
});

test('every step comes at the time and the frequency that direct summation gives', () => {
  fc.assert(
    fc.property(ramps, fc.integer({ min: -3000, max: 3000 }), (ramp, distance) => {
      const move = planStepRamp(5, 5 + distance, ramp);
      const sign = Math.sign(distance);
      let seconds = 0;
      let worstSteps = 0;
      let worstHz = 0;
      for (const [step, hz] of frequencies(Math.abs(distance), ramp).entries()) {
        const { position, velocity } = move.stateAt(seconds + 0.5 / hz);
        seconds += 1 / hz;
        const lateSteps = (move.timeAt(5 + sign * (step + 1)) - seconds) * hz;
        worstSteps = Math.max(worstSteps, Math.abs(position - 5 - sign * (step + 0.5)), Math.abs(lateSteps));
        worstHz = Math.max(worstHz, Math.abs(velocity - sign * hz));
      }
      expect(worstSteps).toBeLessThan(TOLERANCE_STEPS);
      expect(worstHz).toBe(0);
      expect(move.durationSeconds).toBeCloseTo(seconds, 9);
    }),
  );
});

test('a move of any length ends on its target, and is at each position at the time that it gives for it', () => {
  fc.assert(
    fc.property(ramps, fc.integer(), fc.integer(), fraction, (ramp, from, to, part) => {
      const move = planStepRamp(from, to, ramp);
      const position = Math.round(from + (to - from) * part);
      expect(move.stateAt(0).position).toBe(from);
      expect(move.stateAt(move.durationSeconds)).toEqual({ position: to, velocity: 0 });
      expect(Math.abs(move.stateAt(move.timeAt(position)).position - position)).toBeLessThan(TOLERANCE_STEPS);
    }),
  );
});

test('a position that is behind the axis or past its target is never reached', () => {
  const move = planStepRamp(0, -100, DEFAULTS);
  expect([move.timeAt(1), move.timeAt(-101), move.timeAt(-1, 1)]).toEqual([undefined, undefined, undefined]);
});
