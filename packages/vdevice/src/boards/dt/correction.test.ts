import { describe, expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

const STEPS_PER_COUNT = 32;

/** Sets a board up, and then pushes the carriage of one axis by some counts. */
function pushed(model, setup, counts, axis = 1) {
  const rig = bench([{ model, axes: Array(axis).fill({ stepsPerCount: STEPS_PER_COUNT }) }]);
  rig.ask(`/1${setup}R\r`, 10);
  rig.device.push(axis, counts * STEPS_PER_COUNT);
  const after = (durationMs) => {
    rig.wait(durationMs);
    const { ready, axes } = rig.device.state();
    return { ready, encoder: axes[axis - 1].encoder };
  };
  return { ...rig, after };
}

describe.each(['ezhr17en', 'ez4axis'])('an %s in position correction mode', (model) => {
  const setup = 'z0aC50ac10x10aE32000n8';

  test('corrects a push beyond aC with a move, and is busy meanwhile', () => {
    const { after } = pushed(model, setup, 100);
    expect(after(0)).toEqual({ ready: false, encoder: 100 });
    expect(after(2000)).toEqual({ ready: true, encoder: 0 });
  });

  test('creeps back from a push between ac and aC at a count every x ms, and stays ready', () => {
    const { after, ask } = pushed(model, setup, 30);
    expect(after(100)).toEqual({ ready: true, encoder: 20 });
    expect(ask('/1?0\r')).toBe('\xff/0`0\x03\r\n');
    expect(after(201)).toEqual({ ready: true, encoder: 0 });
  });

  test('leaves a push within ac alone', () => {
    expect(pushed(model, setup, 10).after(10_000)).toEqual({ ready: true, encoder: 10 });
  });

  test('measures a new move from the commanded position while it creeps', () => {
    const { after, ask } = pushed(model, setup, 30);
    ask('/1P500R\r');
    expect(after(5000)).toEqual({ ready: true, encoder: 500 });
  });
});

test('overload report mode reports a push and does not correct it', () => {
  const { after, ask } = pushed('ezhr17en', 'aE32000n16', 51);
  expect(after(1000).encoder).toBe(51);
  expect(ask('/1Q\r')).toBe('\xff/0i\x03\r\n');
});

test('an open-loop stepper knows nothing of a push', () => {
  const { after, ask } = pushed('ezhr17en', 'aE32000', 100);
  expect(after(1000).encoder).toBe(100);
  expect(ask('/1?0\r')).toBe('\xff/0`0\x03\r\n');
});

test('a PMC005 corrects a push on axis 2, and sets its stall flag', () => {
  const { after, ask } = pushed('pmc005b3', 'aM2aE32000n8', 200, 2);
  expect(after(1000).encoder).toBe(0);
  expect(ask('/1Q\r')).toBe('\xff/0\xe0\x03\r');
});

test('a servo resists a push', () => {
  expect(pushed('ezquad-servo', 'r1', 300).after(0).encoder).toBe(0);
});

test('a servo that r0 has freed gives way, and r1 takes it up where it is', () => {
  const { ask } = pushed('ezquad-servo', 'r0', 300);
  expect(ask('/1?0\r')).toBe('\xff/0`0\x03\r\n');
  ask('/1r1R\r');
  expect(ask('/1?0\r')).toBe('\xff/0`300\x03\r\n');
});
