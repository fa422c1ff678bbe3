import { expect, test } from 'vitest';
import { Clock } from './clock.js';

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
