import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  firstExcess,
  formulaOf,
  planArc,
  planGap,
  planMove,
  planRun,
  planSCurve,
  planSinusoid,
  planStepRamp,
  sampleSegment,
} from './index.js';

const rest = { position: 0, velocity: 0 };
const between = (min, max) => fc.integer({ min, max });
const limits = fc.record({ speed: between(100, 5000), acceleration: between(100, 50_000), jerk: between(1e3, 1e6) });
const ramp = fc.record({ startHz: between(10, 500), incrementHz: between(1, 50), topHz: between(10, 5000) });
const target = between(-5000, 5000);
const polynomial = fc.oneof(
  fc.tuple(target, target, limits).map(([velocity, to, each]) => planMove({ position: 0, velocity }, to, each)),
  fc.tuple(target, limits).map(([velocity, each]) => planRun(rest, velocity, each)),
  fc.tuple(target, limits).map(([to, each]) => planSCurve(0, to, each)),
);
const wave = fc.oneof(
  fc.tuple(target, between(1, 20)).map(([amplitude, hertz]) => planSinusoid({ centre: 7, amplitude, hertz })),
  limits.map((each) => planArc({ from: [0, 0], radius: 500, startRadians: 1 }, planMove(rest, 2000, each))[0]),
);
const stepRamp = fc.tuple(target, ramp).map(([to, each]) => planStepRamp(0, to, each));

function saved(trajectory) {
  const counter = { startMs: 0, offset: 0, formula: formulaOf(trajectory) };
  return JSON.parse(JSON.stringify({ startMs: 0, counter, carriage: { offset: 10, scale: -2 } }));
}

test('a segment that went through JSON gives what its trajectory gives', () => {
  fc.assert(
    fc.property(fc.oneof(polynomial, wave, stepRamp), between(0, 20_000), (trajectory, timeMs) => {
      const { position, velocity } = trajectory.stateAt(timeMs / 1000);
      const sample = sampleSegment(saved(trajectory), timeMs);
      expect(sample.position).toBeCloseTo(position, 4);
      expect(sample.physical).toBeCloseTo(10 - 2 * position, 4);
      expect(sample.velocity).toBeCloseTo(velocity, 4);
    }),
  );
});

test("a trajectory of a user's own making is fitted to a tenth of a step", () => {
  const own = {
    from: 0,
    to: 1000 * (Math.E ** 2 - 1),
    durationSeconds: 2,
    stateAt: (seconds) => ({ position: 1000 * Math.expm1(seconds), velocity: 1000 * Math.exp(seconds) }),
    legAt: () => ({ direction: 1, endSeconds: 2, endPosition: own.to }),
  };
  for (const timeMs of [0, 333, 1234, 1999])
    expect(sampleSegment(saved(own), timeMs).position).toBeCloseTo(1000 * Math.expm1(timeMs / 1000), 1);
});

test('a motion is within a top speed until its first excess, and past it there', () => {
  fc.assert(
    fc.property(fc.oneof(polynomial, wave, stepRamp), between(50, 6000), (trajectory, speed) => {
      const end = Math.min(trajectory.legAt(0).endSeconds, 100);
      const excess = firstExcess(trajectory, { speed, acceleration: Number.POSITIVE_INFINITY }, 0, end);
      const speedAt = (seconds) => Math.abs(trajectory.stateAt(seconds).velocity);
      const until = excess?.seconds ?? end;
      for (let at = 0; at < 50 && until > 0; at++) expect(speedAt((until * at) / 50)).toBeLessThan(speed * 1.001);
      if (excess) expect(speedAt(until + 1e-9)).toBeGreaterThan(speed * 0.999);
    }),
  );
});

test.each([
  ['a ramp at the ceiling', planMove(rest, 1000, { speed: 100, acceleration: 500 }), undefined],
  ['a steeper ramp', planMove(rest, 1000, { speed: 100, acceleration: 501 }), 0],
  // 0.2 s and 10 steps up, 5 steps down, and so 9.85 s at full speed.
  ['a steeper stop', planMove(rest, 1000, { speed: 100, acceleration: 500, deceleration: 1000 }), 10.05],
  ['an S-curve', planSCurve(0, 1e6, { speed: 1e4, acceleration: 1000, jerk: 2000 }), 0.25],
  // 1000 sin(t) has an acceleration of 500 at 30 degrees.
  ['a sine', planSinusoid({ centre: 0, amplitude: 1000, hertz: 0.5 / Math.PI }), Math.PI / 6],
  // From 51 Hz to 61 Hz in 1/51 s is 510 steps a second squared.
  ['a step ramp', planStepRamp(0, 100, { startHz: 41, incrementHz: 10, topHz: 1000 }), 1 / 41 + 1 / 51],
  ['a step ramp that ends lower', planStepRamp(0, 100, { startHz: 41, incrementHz: 10, topHz: 51 }), undefined],
])('%s meets a ceiling of 500 steps a second squared where it should', (_, trajectory, seconds) => {
  const ceilings = { speed: Number.POSITIVE_INFINITY, acceleration: 500 };
  const excess = firstExcess(trajectory, ceilings, 0, trajectory.legAt(0).endSeconds);
  expect(excess?.seconds).toEqual(seconds === undefined ? undefined : expect.closeTo(seconds, 3));
});

test('the gap between two motions is their difference', () => {
  fc.assert(
    fc.property(polynomial, polynomial, between(0, 5000), (first, second, timeMs) => {
      const terms = [
        { trajectory: first, fromSeconds: 0, scale: 2 },
        { trajectory: second, fromSeconds: 0.1, scale: -1 },
      ];
      const moved = ({ trajectory, fromSeconds }) =>
        trajectory.stateAt(fromSeconds + timeMs / 1000).position - trajectory.stateAt(fromSeconds).position;
      const gap = planGap(5, terms, Number.POSITIVE_INFINITY);
      expect(gap.stateAt(timeMs / 1000).position).toBeCloseTo(5 + 2 * moved(terms[0]) - moved(terms[1]), 3);
    }),
  );
});
