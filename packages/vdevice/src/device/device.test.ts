import { expect, test } from 'vitest';
import { bench } from '../../test/bench.js';
import { probe, probes } from '../../test/probe.js';
import { planMove } from '../index.js';

test('a board that throws is reported, spares the others, and restarts on a power cycle', () => {
  const { ask, device, notes } = probes();
  expect(ask('1crash\r2hi\r1hi\r')).toBe('2hi\n');
  expect(notes[0]).toContain('boom');
  expect(device.state().error).toBe('crashed: boom');
  device.setPower('cycle');
  expect(ask('1hi\r')).toBe('1hi\n');
});

/** A board at address 1 that does this with whatever it receives, beside a sound one at address 2. */
function beside(powerUp, protocol = {}) {
  const model = { ...probe, name: 'own', protocol: { ...probe.protocol, ...protocol }, powerUp };
  return bench([{ model: 'own' }, { model: 'probe', address: 2 }], { models: [model, probe] });
}

const spin = (context) => context.after(0, () => spin(context));
const stay = (context) => context.motors[0].run(planMove(context.motors[0].state, 0, SLOW), () => stay(context));
const SLOW = { speed: 1, acceleration: 1 };

test.each([
  ['sets timers with no delay for ever', spin, 'let no time pass'],
  ['makes moves of no length for ever', stay, 'let no time pass'],
  ['is async', () => Promise.reject(new Error('late')), 'cannot be async'],
  ['queues a frame with no time', (context) => [context.send('a'), context.send('b', Number.NaN)], 'got NaN'],
])('a board that %s crashes alone', (_, receive, reason) => {
  const { ask, device } = beside((context) => ({ receive: () => receive(context) }));
  expect([ask('2hi\r', 1), device.state().error]).toEqual(['2hi\n', expect.stringContaining(reason)]);
});

test('a model that starts no board is told so, and a crash names its line', () => {
  expect(beside(() => undefined).device.state().error).toContain('powerUp must return a board');
  const { notes } = beside(() => {
    throw new Error('boom');
  });
  expect(notes[0]).toMatch(/boom \(at .*device\.test\.ts:\d+\)/);
});

test('a meaning that is not text is left out of the traffic', () => {
  const { ask, simulation } = beside(probe.powerUp, { explainCommand: () => 5, explainReply: () => ({}) });
  const meanings = [];
  simulation.on('traffic', ({ meaning }) => meanings.push(meaning));
  expect([ask('1hi\r'), meanings]).toEqual(['1hi\n', [undefined, undefined]]);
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
