import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Clock } from './clock.js';

test('events run by time, then in the order set, and cancelled ones never do', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(20), fc.boolean()), { maxLength: 80, size: 'max' }), (plan) => {
      const clock = new Clock();
      const ran = [];
      const timers = plan.map(([timeMs], index) => clock.at(timeMs, () => ran.push([clock.nowMs, index])));
      for (const [index, [, cancelled]] of plan.entries()) if (cancelled) timers[index].cancel();
      clock.advance(20);
      const kept = plan.flatMap(([timeMs, cancelled], index) => (cancelled ? [] : [[timeMs, index]]));
      expect(ran).toEqual(kept.sort((a, b) => a[0] - b[0]));
    }),
  );
});

test('ten steps of 0.1 ms reach an event at 1 ms', () => {
  const clock = new Clock();
  let ran = false;
  clock.at(1, () => {
    ran = true;
  });
  for (let step = 0; step < 10; step++) clock.advance(0.1);
  expect(ran).toBe(true);
});

test('a last event waits for all that its instant sets off', () => {
  const clock = new Clock();
  const ran = [];
  clock.lastAt(0, () => ran.push('last'));
  clock.after(0, () => clock.after(0, () => ran.push('chained')));
  clock.advance(0);
  expect(ran).toEqual(['chained', 'last']);
});
