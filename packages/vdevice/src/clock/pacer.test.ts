import { expect, test } from 'vitest';
import { Clock } from './clock.js';
import { Pacer } from './pacer.js';

/** A second hand-stepped clock stands in for real time. `spend` is time that the host uses up in working. */
function paced(pace) {
  const [clock, real] = [new Clock(), new Clock()];
  const host = { spentMs: 0, lags: 0 };
  const wall = { nowMs: () => real.nowMs + host.spentMs, after: (delayMs, run) => real.after(delayMs, run) };
  return { clock, real, host, pacer: new Pacer(clock, wall, pace, () => host.lags++) };
}

test('at 100 times real time, a second of board time is due after 10 ms', () => {
  const { clock, real, pacer } = paced({ mode: 'real', speed: 100 });
  const firedAt = [];
  pacer.act(() => clock.after(1000, () => firedAt.push(real.nowMs)));
  real.advance(50);
  expect(firedAt).toEqual([10]);
  expect(pacer.act(() => clock.nowMs)).toBe(5000);
});

test('nothing is set to wake while nothing is going to happen', () => {
  const { clock, real, pacer } = paced({ mode: 'real', speed: 1 });
  const timer = pacer.act(() => clock.after(1000, () => undefined));
  pacer.act(() => timer.cancel());
  expect(real.nextEventMs).toBe(Number.POSITIVE_INFINITY);
});

test('a paused clock stands still, can be stepped, and resumes where it is', async () => {
  const { clock, real, pacer } = paced({ mode: 'real', speed: 1 });
  real.advance(100);
  pacer.setPace({ mode: 'manual', speed: 1 });
  real.advance(5000);
  await pacer.advance(25);
  pacer.setPace({ mode: 'real', speed: 2 });
  real.advance(10);
  expect(pacer.act(() => clock.nowMs)).toBe(145);
});

test('a host that cannot keep up lets board time lag, says so, and takes short turns', () => {
  const { clock, real, host, pacer } = paced({ mode: 'real', speed: 1000 });
  const work = () => {
    host.spentMs += 0.01;
    clock.after(1, work);
  };
  pacer.act(work);
  for (let turn = 0; turn < 40; turn++) {
    const before = host.spentMs;
    real.runUntil(real.nextEventMs, 1);
    expect(host.spentMs - before).toBeLessThan(25);
  }
  expect(host.lags).toBeGreaterThan(0);
});
