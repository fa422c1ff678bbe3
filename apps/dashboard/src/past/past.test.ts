import { expect, test } from 'vitest';
import { MAX_KEPT, Past } from './past.js';
import { axisAt } from './values.js';

const empty = () => new Past(0, { axis: () => ({ start: 5000 }), idle: () => 3.3 });
const rest = (startMs, counter, lost = 0) => ({
  startMs,
  moving: false,
  counter,
  carriage: { offset: 0, scale: 1 },
  lost,
});

test('before its first entry an axis is at its start, an input idle and the power on', () => {
  const past = empty();
  expect(axisAt(past, 'x', 1, 0)).toMatchObject({ position: 0, physical: 5000, lost: 0 });
  expect([past.pin('x', 'input', 'switch1').at(0), past.pin('x', 'power', '').at(0)]).toEqual([
    { value: 3.3 },
    { value: 1 },
  ]);
});

test('within a gap, an axis that moved is unknown, and one that rested all through is known', () => {
  const past = empty();
  past.take({ untilMs: 100, motion: [1, 2].map((axis) => ['x', axis, rest(50, axis)]) });
  const motion = [
    ['x', 1, rest(50, 1)],
    ['x', 2, rest(800, 7)],
  ];
  past.take({ untilMs: 1000, motion, gaps: [{ of: 'motion', count: 9, untilMs: 900 }] });
  const places = (axis) => [99, 500, 850].map((timeMs) => axisAt(past, 'x', axis, timeMs)?.position);
  expect([places(1), places(2)]).toEqual([
    [1, 1, 1],
    [2, undefined, 7],
  ]);
});

test('a move rests from its end, unless another segment comes first', () => {
  const past = empty();
  const rows = [
    [0, 0, 100, 0, 0],
    [1, 100, 0, 0, 0],
  ];
  const move = { ...rest(0, { startMs: 0, offset: 0, formula: { kind: 'polynomials', rows } }), moving: true };
  past.take({ untilMs: 100, motion: [1, 2].map((axis) => ['x', axis, move, 1000]) });
  past.take({ untilMs: 2000, motion: [['x', 2, rest(400, 40)]] });
  expect([1, 2].map((axis) => axisAt(past, 'x', axis, 1500))).toMatchObject([
    { position: 100, physical: 100, moving: false },
    { position: 40 },
  ]);
});

test('a page that stays open drops its oldest traffic, says so, and keeps the first note of a kind', () => {
  const past = empty();
  const note = { type: 'note', kind: 'no-board', timeMs: 0, order: 0 };
  const size = MAX_KEPT / 2;
  for (const first of [0, size, 2 * size]) {
    const picks = Array.from({ length: size }, (_, index) => Math.min(index, 1));
    const pausesUs = picks.map((pick) => (pick === 0 ? first * 1000 : 1000));
    const traffic = { first, texts: [{ bus: 'bus', bytes: '/1Q' }], picks, pausesUs };
    past.take({ untilMs: first + size, traffic, events: first === 0 ? [note] : [] });
  }
  expect(past.entries.length).toBeLessThanOrEqual(MAX_KEPT);
  expect(past.notes).toMatchObject([note]);
  expect(past.gaps).toHaveLength(1);
  expect(past.gaps[0].count + past.traffic('bus').length).toBe(3 * size);
});
