import { expect, test } from 'vitest';
import { probes } from '../../test/probe.js';

test('a board that throws is reported, spares the others, and restarts on a power cycle', () => {
  const { ask, device, notes } = probes();
  expect(ask('1crash\r2hi\r1hi\r')).toBe('2hi\n');
  expect(notes[0]).toContain('boom');
  expect(device.state().error).toBe('crashed: boom');
  device.setPower('cycle');
  expect(ask('1hi\r')).toBe('1hi\n');
});

test('a power cut stops the carriage where it is, and clears the counter, outputs and replies to come', () => {
  const { ask, wait, device } = probes({ timing: 'frame' });
  ask('1go 1000\r', 99.5);
  ask('1lamp\r', 10);
  device.setPower('cycle');
  expect(wait(1000)).toBe('');
  expect(device.state()).toMatchObject({ axes: [{ position: 0, physical: 5100 }], outputs: { lamp: 0 } });
});

test('the EEPROM outlives a power cut but not a reset', () => {
  const { ask, device, simulation } = probes();
  ask('1store kept\r', 1000);
  device.setPower('cycle');
  expect(ask('1load\r')).toBe('1kept\n');
  simulation.reset();
  expect(ask('1load\r')).toBe('1\n');
});

test('a store that cannot be saved is noted, and still serves from memory', () => {
  const save = () => {
    throw new Error('the disk is full');
  };
  const { ask, notes } = probes({ store: { load: () => undefined, save } });
  ask('1store kept\r', 1000);
  expect([ask('1load\r'), notes]).toEqual(['1kept\n', [expect.stringContaining('the disk is full')]]);
});

test('a driven input outranks its sensor until it is handed back', () => {
  const { device } = probes({}, { axes: [{ sensors: 'active-low' }] });
  device.setInputs({ 'axis1.lower': 1.5 });
  expect(device.state()).toMatchObject({ inputs: { home: 1.5 }, driven: ['home'] });
  device.setInputs({ home: 'auto' });
  expect(device.state().inputs.home).toBe(3.3);
});

test('a wrong input name changes none of the inputs given with it', () => {
  const { device } = probes();
  expect(() => device.setInputs({ button: 'low', hone: 'low' })).toThrow('unknown input "hone"; did you mean "home"?');
  expect(device.state().inputs.button).toBe(3.3);
});

test('a reset gives the state of a fresh rig', () => {
  const { ask, device, simulation } = probes();
  const fresh = device.state();
  ask('1go 50\r1lamp\r1baud 300\r', 10);
  device.setInputs({ button: 'low' });
  device.setJammed(1, true);
  simulation.reset();
  expect([device.state(), simulation.clock.nextEventMs]).toEqual([fresh, Number.POSITIVE_INFINITY]);
});
