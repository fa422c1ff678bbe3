import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

const NEVER = Number.POSITIVE_INFINITY;

function running(device, ...strings) {
  const rig = bench([device]);
  for (const string of strings) rig.ask(`/1${string}R\r`, 1100);
  return rig;
}

test.each([
  ['an empty loop', 'ezhr17en', ['gG']],
  ['a loop that polls switches', 'ezhr17en', ['gS11e1S12e2G']],
  ['a loop that sets and unsets', 'ezquad-servo', ['gaM2V15V20aM1G']],
  ['a loop whose move is blocked by a limit', 'ezhr17en', ['f1n2gP100G']],
  ['an idle loop round a counted one', 'ez4axis', ['ggM0G10G']],
  ['two programs that jump to each other', 'ezhr17en', ['s0gS01e1G', 's1A100e0', 'e0']],
  ['a loop that starts a move that is already made', 'pmc005b3', ['gB100G']],
  ['a loop that starts the run that is under way', 'pmc005b3', ['gC0G']],
  ['a loop that polls switches and waits', 'ezhr17en', ['gS11e1S12e2M10G']],
  ['a program that polls, waits and jumps to itself', 'ez4axis', ['s1S11e2M5e1', 'e1']],
  ['a halt', 'ez4axis', ['H01']],
  ['a joystick at rest', 'ezquad-servo', ['n65536z0P0']],
])('%s schedules nothing, and stays busy', (_what, model, strings) => {
  const { simulation, device } = running({ model }, ...strings);
  expect(simulation.clock.nextEventMs).toBe(NEVER);
  expect(device.state().ready).toBe(false);
});

test.each([
  ['ezhr17en', 'gJ3J0G', 'driver2'],
  ['ezquad-servo', 'gJ1,0,0,0J0,0,0,0G', 'axis1.driver1'],
  ['pmc005b3', 'gJ25601J0G', 'solenoid1'],
])('the %s running %s pulses %s in every lap of a millisecond', (model, string, output) => {
  const { simulation, ask } = bench([{ model }]);
  let pulses = 0;
  simulation.on('output', ({ name, value }) => {
    if (name === output && value > 0) pulses++;
  });
  ask(`/1${string}R\r`, 999.5);
  expect(pulses).toBe(1000);
});

test('a sleeping loop acts on an input at the instant that it changes', () => {
  const { device, wait } = running({ model: 'ezhr17en' }, 'gS11p1G');
  device.setInputs({ switch1: 'low' });
  expect(wait(0)).toBe('\xff/0@1\x03\r\n');
});

test('a loop that polls and waits sees an input when its wait ends, however long it has slept', () => {
  const { ask, wait, device } = bench([{ model: 'ezhr17en' }]);
  ask('/1gS11p1M10GR\r', 3_600_003);
  device.setInputs({ switch1: 'low' });
  expect(wait(6.9)).toBe('');
  expect(wait(0.1)).toBe('\xff/0@1\x03\r\n');
});

test('a loop that polls and waits misses a pulse that falls within its wait', () => {
  const { ask, wait, device } = bench([{ model: 'ezhr17en' }]);
  ask('/1gS11p1M10GR\r', 1003);
  device.setInputs({ switch1: 'low' });
  wait(5);
  device.setInputs({ switch1: 'high' });
  expect(wait(1000)).toBe('');
});

test('a counted loop of waits ends on time', () => {
  const { ask, wait, device } = bench([{ model: 'ezhr17en' }]);
  ask('/1gM10G100R\r', 999);
  expect(device.state().ready).toBe(false);
  wait(1);
  expect(device.state().ready).toBe(true);
});

test('a loop whose own settings open a branch is not put to sleep before it takes it', () => {
  const { device } = running({ model: 'ezhr17en' }, 's1P9', 'gS11e1ap1G');
  expect(device.state().axes[0].position).toBe(9);
});

test.each([
  ['above', 4000, 1],
  ['below', -4000, 2],
])('a loop that holds a potentiometer against two thresholds wakes when it goes %s them', (_, steps, driver) => {
  const model = { model: 'ezhr17en', potentiometer: true, axes: [{ start: 5000 }] };
  const { device, wait, simulation } = running(model, 'gat308000S03J1at302000S13J2G');
  expect(simulation.clock.nextEventMs).toBe(NEVER);
  device.push(1, steps);
  wait(2);
  expect(device.state().outputs[`driver${driver}`]).toBe(1);
});

test.each([
  ['the direction of a card', { daughterCard: 'bidirectional-current' }, 'gO1M5I1M5G', 'l50R', 'drive', [10, -10]],
  ['the rest point of a joystick', {}, 'ad0n65536gz5M5z9M5G', 'P0R', 'velocity', [-5, -9]],
  ['a setting of the second encoder', {}, 'aM2gV5M5V9M5G', '?2', 'reply', [5, 9]],
])('a loop that changes only %s leaves it as its last command did', (_, keys, loop, next, key, values) => {
  const after = (durationMs) => {
    const { ask, device } = bench([{ model: 'ezhr17en', ...keys }]);
    ask(`/1${loop}R\r`, durationMs);
    ask('/1T\r');
    const reply = Number.parseInt(ask(`/1${next}\r`, 100).slice(4), 10);
    const { outputs, axes } = device.state();
    return { reply, ...outputs, ...axes[0] }[key];
  };
  expect([after(102), after(107)]).toEqual(values);
});

test('a lap in which no time passes takes a millisecond', () => {
  const { ask, wait, device } = bench([{ model: 'ezhr17en' }]);
  ask('/1gJ1J0G100R\r', 99.5);
  expect(device.state().ready).toBe(false);
  wait(1);
  expect(device.state().ready).toBe(true);
});

test.each([
  ['ezhr17en', 'aW2000000000aA100000'],
  ['ezhr17en', 'ggggG30000G30000G30000G30000'],
  ['ez4axis', 'aE862507z-268435456gP-1P1G'],
  ['pmc005b3', 'aE1aC64999L65000V64000n16gP1D1G'],
])('the %s running %s makes fewer than 20 events a millisecond', (model, string) => {
  const { write, simulation } = bench([{ model, axes: [{ start: 300, stops: [-200, 2500] }] }]);
  const { clock } = simulation;
  write(`/1${string}R\r`);
  expect(clock.runUntil(clock.nowMs + 1000, 20_000)).toBe(true);
});

test('a loop of pings does not bury the reply to the T that ends it', () => {
  const { ask, wait, notes } = bench([{ model: 'ezhr17en' }], { timing: 'frame' });
  ask('/1gp1GR\r', 60_000);
  ask('/1T\r', 100);
  expect(wait(1000)).toBe('');
  expect(ask('/1Q\r', 20)).toBe('\xff/0`\x03\r\n');
  expect(notes).toEqual([]);
});
