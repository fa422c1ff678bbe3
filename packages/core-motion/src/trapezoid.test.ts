import { expect, test } from 'vitest';
import { planMove, planRun, planStop } from './trapezoid.js';

const rest = { position: 0, velocity: 0 };

test('a long move ramps for 1 s each way and cruises for 9', () => {
  const move = planMove(rest, 1000, { speed: 100, acceleration: 100 });
  expect(move.durationSeconds).toBeCloseTo(11);
  expect(move.stateAt(0.5)).toEqual({ position: 12.5, velocity: 50 });
  expect(move.timeAt(550)).toBeCloseTo(6);
});

test('a short move is a triangle', () => {
  const move = planMove(rest, -100, { speed: 1000, acceleration: 100 });
  expect(move.durationSeconds).toBeCloseTo(2);
  expect(move.stateAt(1).velocity).toBeCloseTo(-100);
});

test('start and stop speeds cut the ramps short', () => {
  // Up from 50 takes 0.5 s and 37.5 steps; down to 20 takes 0.8 s and 48 steps.
  const move = planMove(rest, 1000, { speed: 100, acceleration: 100, startSpeed: 50, stopSpeed: 20 });
  expect(move.durationSeconds).toBeCloseTo(0.5 + 9.145 + 0.8);
});

test('a target too near to stop at is overshot, and the axis comes back', () => {
  const move = planMove({ position: 0, velocity: 100 }, 25, { speed: 100, acceleration: 100 });
  expect(move.legAt(0)).toMatchObject({ direction: 1, endSeconds: 1, endPosition: 50 });
  expect(move.durationSeconds).toBeCloseTo(2);
  expect(move.timeAt(25)).toBeCloseTo(1 - Math.SQRT1_2);
  expect(move.timeAt(25, 1)).toBeCloseTo(2);
});

test('a move at speed 0 stands for ever', () => {
  const move = planMove(rest, 10, { speed: 0, acceleration: 100 });
  expect(move.durationSeconds).toBe(Number.POSITIVE_INFINITY);
  expect(move.stateAt(1e6).position).toBe(0);
});

test('an endless run reverses through rest', () => {
  const run = planRun({ position: 0, velocity: 100 }, -50, { acceleration: 50, deceleration: 100 });
  expect(run.stateAt(12)).toEqual({ position: 50 - 25 - 500, velocity: -50 });
  expect(run.to).toBe(Number.NEGATIVE_INFINITY);
  expect(run.timeAt(51)).toBeUndefined();
});

test('a stop from 100 steps a second at 50 takes 2 s and 100 steps', () => {
  expect(planStop({ position: 7, velocity: -100 }, { acceleration: 50 })).toMatchObject({
    durationSeconds: 2,
    to: -93,
  });
});
