import { describe, expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

const board = (firmware, model = 'pmc005b3') => bench([{ model, firmware }]);

function errorOf(firmware, string, model) {
  const { ask } = board(firmware, model);
  const code = (reply) => reply.charCodeAt(3) & 15;
  return code(ask(`/1${string}R\r`)) || code(ask('/1Q\r'));
}

describe.each(['pmc005b3', 'pmc005b4'])('the firmware of a %s', (model) => {
  test.each([
    ['K1', 34, 2],
    ['Y1', 34, 2],
    ['o1', 35, 2],
    ['?ao', 35, 2],
    ['J4', 36, 3],
    ['J25601', 36, 3],
    ['f12', 41, 3],
    ['f1023', 41, 3],
    ['I112', 41, 3],
  ])('takes %s from 1.0.%i on, and gives error %i before', (string, patch, error) => {
    const errors = [patch - 1, patch].map((each) => errorOf(`PMC005 V1.0.${each}`, string, model));
    expect(errors).toEqual([error, 0]);
  });
});

test.each([
  ['1.0.33', 2],
  ['PMC005B3 v33', 2],
  ['2021.10.9 V1.0.9', 2],
  ['PMC005B3 V1.0.100', 0],
  ['V1.1', 0],
  ['PMC005B3', 0],
])('K on the firmware %j gives error %i', (firmware, error) => {
  expect(errorOf(firmware, 'K1')).toBe(error);
});

test('old firmware takes the short forms, and its notes name the version that is needed', () => {
  const { ask, notes, device } = board('V1.0.30');
  ask('/1f3I12J2R\r');
  expect([device.state().outputs, notes]).toEqual([{ solenoid1: 0, solenoid2: 100, leds: 0 }, []]);
  ask('/1o1R\r/1J25601R\r');
  expect(notes).toEqual([expect.stringContaining('firmware 1.0.35'), expect.stringContaining('firmware 1.0.36')]);
});

test.each([
  ['V1.0.36', false],
  ['V1.0.37', true],
])('on %s, the string is over while Z still homes: %s', (firmware, ready) => {
  const { ask, device } = board(firmware);
  ask('/1V1000Z9000R\r', 100);
  expect(device.state().ready).toBe(ready);
});

test.each([
  ['f0', '1,1'],
  ['f1', '0,0'],
  ['f2', '1,1'],
  ['f3', '0,0'],
  ['f1023', '1,0'],
])('after %s, open limits read %s, and again after a save and a power cycle', (string, levels) => {
  const { ask, device } = bench([{ model: 'pmc005b3', axes: [{ lower: 'open', upper: 'open' }] }]);
  ask(`/1${string}!R\r`);
  const before = ask('/1?aa1\r');
  device.setPower('cycle');
  expect([before, ask('/1?aa1\r')]).toEqual(Array(2).fill(`\xff/0\`${levels}\x03\r`));
});

test('with a pull-down the emergency stop rests low, and a high level trips it', () => {
  const { ask, device } = board();
  ask('/1I11R\r');
  expect(ask('/1Q\r')).toBe('\xff/0`\x03\r');
  device.setInputs({ estop: 'high' });
  expect(ask('/1Q\r')).toBe('\xff/0p\x03\r');
});

test.each([
  ['aM1n2aM2D6000', 1],
  ['aM1n2aM2n2D6000', 0],
  ['aM2D6000', 0],
  ['aM1n2aM2Z9000W2P100', 0],
])('%s gets %i warnings of running through a sensor', (string, count) => {
  const { ask, notes } = board();
  ask(`/1${string}R\r`, 2000);
  expect(notes.filter((text) => text.includes('runs through its lower sensor'))).toHaveLength(count);
});
