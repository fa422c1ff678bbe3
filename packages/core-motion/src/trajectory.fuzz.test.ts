import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { planArc, planLine, planMove, planSCurve, planSinusoid, planStop } from './index.js';

const STEP_TOLERANCE = 1e-4;
const RELATIVE_TOLERANCE = 1e-6;
const SAMPLES = 40;

const position = fc.integer({ min: -1e6, max: 1e6 });
const speed = fc.integer({ min: 1, max: 400_000 });
const rate = fc.integer({ min: 100, max: 1e8 });
const edgeSpeed = fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 900 }));
const velocity = fc.oneof(fc.constant(0), fc.integer({ min: -1e5, max: 1e5 }));
const state = fc.record({ position, velocity });
const limits = fc.record({
  speed,
  acceleration: rate,
  deceleration: rate,
  startSpeed: edgeSpeed,
  stopSpeed: edgeSpeed,
});
const smoothLimits = fc.record({ speed, acceleration: rate });
const share = fc.integer({ min: 0, max: 1000 }).map((thousandths) => thousandths / 1000);
const rest = (at) => ({ position: at, velocity: 0 });

const times = ({ durationSeconds }) =>
  Array.from({ length: SAMPLES + 1 }, (_, index) => (durationSeconds * index) / SAMPLES);
const atMost = (value, limit) => expect(value).toBeLessThanOrEqual(limit * (1 + RELATIVE_TOLERANCE) + STEP_TOLERANCE);

function expectWithin(trajectory, maxSpeed, maxRate = Number.POSITIVE_INFINITY) {
  const samples = times(trajectory).map((seconds) => trajectory.stateAt(seconds));
  const gap = trajectory.durationSeconds / SAMPLES;
  for (const [index, sample] of samples.entries()) {
    const before = samples[Math.max(0, index - 1)];
    atMost(Math.abs(sample.velocity), maxSpeed);
    atMost(Math.abs(sample.position - before.position), maxSpeed * gap);
    if (gap > 0) atMost(Math.abs(sample.velocity - before.velocity), maxRate * gap);
  }
  // The end is forced onto the target, so the path just before it must be there already.
  const almost = trajectory.stateAt(trajectory.durationSeconds * (1 - 1e-12)).position;
  atMost(Math.abs(almost - trajectory.to), maxSpeed * trajectory.durationSeconds * 1e-12);
}

test('a move from any state ends exactly on target, is continuous, and keeps its speed', () => {
  fc.assert(
    fc.property(state, position, limits, (from, target, given) => {
      const move = planMove(from, target, given);
      expect(move.stateAt(move.durationSeconds)).toEqual(rest(target));
      expect(move.stateAt(0).position).toBe(from.position);
      expectWithin(move, Math.max(given.speed, Math.abs(from.velocity)));
    }),
  );
});

test('with no start or stop speed, velocity is continuous and keeps the acceleration', () => {
  fc.assert(
    fc.property(state, position, smoothLimits, (from, target, given) => {
      expectWithin(planMove(from, target, given), Math.max(given.speed, Math.abs(from.velocity)), given.acceleration);
      expectWithin(planStop(from, given), Math.abs(from.velocity), given.acceleration);
    }),
  );
});

test('replanning to the same target changes nothing', () => {
  fc.assert(
    fc.property(position, position, smoothLimits, share, (from, target, given, part) => {
      const move = planMove(rest(from), target, given);
      const seconds = move.durationSeconds * part;
      const again = planMove(move.stateAt(seconds), target, given);
      expect(seconds + again.durationSeconds).toBeCloseTo(move.durationSeconds, 3);
    }),
  );
});

test('an S-curve ends on target and keeps its speed and acceleration', () => {
  fc.assert(
    fc.property(position, position, smoothLimits, rate, (from, target, given, jerk) => {
      const move = planSCurve(from, target, { ...given, jerk });
      expect(move.to).toBe(target);
      expectWithin(move, given.speed, given.acceleration);
      atMost(Math.abs(move.stateAt(1e-3).velocity), (jerk * 1e-6) / 2);
    }),
  );
});

test('the axes of a line stay on it, and each keeps its own limits', () => {
  const axis = fc.record({ from: position, to: position, limits: smoothLimits }).filter(({ from, to }) => from !== to);
  fc.assert(
    fc.property(axis, axis, share, (x, y, part) => {
      const paths = planLine([x, y]);
      const seconds = paths[0].durationSeconds * part;
      const [first, second] = [x, y].map(({ from, to, limits: own }, index) => {
        expectWithin(paths[index], own.speed, own.acceleration);
        return (paths[index].stateAt(seconds).position - from) / (to - from);
      });
      expect(first).toBeCloseTo(second, 6);
    }),
  );
});

test('an arc keeps to its circle', () => {
  fc.assert(
    fc.property(speed, share, share, smoothLimits, (radius, turn, part, given) => {
      const startRadians = turn * 2 * Math.PI;
      const along = planMove(rest(0), radius * 7, given);
      const [x, y] = planArc({ from: [100, 200], radius, startRadians }, along).map((axis) =>
        axis.stateAt(along.durationSeconds * part),
      );
      const centre = [100 - radius * Math.sin(startRadians), 200 - radius * Math.cos(startRadians)];
      expect(Math.hypot(x.position - centre[0], y.position - centre[1])).toBeCloseTo(radius, 4);
      atMost(Math.hypot(x.velocity, y.velocity), given.speed);
    }),
  );
});

test('a sinusoid peaks after a quarter period, and is back at its centre after a half', () => {
  const wave = planSinusoid({ centre: 10, amplitude: 100, hertz: 0.5 });
  expect(wave.legAt(0)).toEqual({ direction: 1, endSeconds: 0.5, endPosition: 110 });
  expect(wave.timeAt(10, 0.1)).toBeCloseTo(1);
  expect(wave.timeAt(111)).toBeUndefined();
});

describe.each(
  Object.entries({
    move: fc.tuple(state, position, limits).map((plan) => planMove(...plan)),
    'S-curve': fc
      .tuple(position, position, fc.record({ speed, acceleration: rate, jerk: rate }))
      .map((plan) => planSCurve(...plan)),
    sinusoid: fc
      .record({
        centre: position,
        amplitude: position.filter(Boolean),
        hertz: fc.integer({ min: 1, max: 100 }),
        cycles: share.map((part) => 1 + part * 3),
      })
      .map(planSinusoid),
    arc: fc
      .tuple(speed, share, smoothLimits)
      .map(
        ([radius, turn, given]) =>
          planArc({ from: [0, 0], radius, startRadians: turn * 7 }, planMove(rest(0), radius * 9, given))[1],
      ),
  }),
)('any %s', (_, trajectory) => {
  test('is found at a position no later than it is there', () => {
    fc.assert(
      fc.property(trajectory, share, (path, part) => {
        const seconds = path.durationSeconds * part;
        const { position: place } = path.stateAt(seconds);
        const found = path.timeAt(place);
        expect(found).toBeLessThanOrEqual(seconds + 1e-3 + path.durationSeconds * 1e-5);
        expect(path.stateAt(found).position).toBeCloseTo(place, 2);
      }),
    );
  });

  test('is covered by legs that each keep one direction', () => {
    fc.assert(
      fc.property(trajectory, (path) => {
        for (let seconds = 0; seconds < path.durationSeconds; ) {
          const { direction, endSeconds, endPosition } = path.legAt(seconds);
          expect(endSeconds).toBeGreaterThan(seconds);
          expect(path.stateAt(endSeconds).position).toBeCloseTo(endPosition, 3);
          expect(path.stateAt((seconds + endSeconds) / 2).velocity * direction).toBeGreaterThanOrEqual(-STEP_TOLERANCE);
          seconds = endSeconds;
        }
      }),
    );
  });
});
