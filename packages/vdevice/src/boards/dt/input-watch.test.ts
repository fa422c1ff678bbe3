import { describe, expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { defineRig, Simulation } from '../../index.js';
import { bytesOf } from '../../text/bytes.js';

/** Board 2 runs at 1000 steps a second, and takes an input of board 1 from one level to another in 10 s. */
function wired(model, input, string, [from, to] = [0, 3.3]) {
  const devices = [
    { id: 'x', model, address: 1 },
    { id: 'stage', model: 'ezhr17en', address: 2, axes: [{ start: 0, lower: null }] },
  ];
  const wires = [
    {
      from: 'stage.axis1',
      to: `x.${input}`,
      points: [
        [0, from],
        [10_000, to],
      ],
    },
  ];
  const simulation = new Simulation(
    defineRig({ buses: [{ name: 'bus', timing: 'instant', devices }], wires }).resolve(),
  );
  simulation.bus().write(bytesOf(`/1${string}R\r/2L65000V1000A10000R\r`));
  const at = (timeMs) => {
    simulation.clock.runUntil(timeMs);
    return simulation.device('x').state();
  };
  return { at, simulation };
}

// A reading of 6144 in 16368 is passed after 3754 ms, and one of 8184 after 5000 ms.
describe.each([
  ['', 3754],
  ['at408184', 5000.3],
])('with the threshold of %j, an input on a wire', (threshold, crossingMs) => {
  test.each([
    ['a halt', 'H14J1', 0],
    ['a polling loop', 'gS04J1G', 0],
    ['a loop that polls and waits', 'gS04J1M10G', 10],
    ['a counted loop', 'gS04J1G30000', 0],
  ])('wakes %s', (_, string, lateMs) => {
    const { at } = wired('ezhr17en', 'opto2', threshold + string);
    expect([at(crossingMs - 0.3), at(crossingMs + 0.3 + lateMs)].map(({ outputs }) => outputs.driver1)).toEqual([0, 1]);
  });

  test('is a limit', () => {
    const { at } = wired('ezhr17en', 'opto2', `${threshold}n2V1000P0`);
    expect(Math.abs(at(9000).axes[0].position - crossingMs)).toBeLessThan(2);
  });
});

test.each([
  ['ezhr17en', 'opto1', 'V100Z9000', 3754],
  ['ezquad-servo', 'axis1.lower', 'V100Z9000', 3693],
  ['pmc005b3', 'axis1.lower', 'V100Z9000W1', 5000],
])('on the %s, a wire into %s ends homing', (model, input, string, crossingMs) => {
  const { at } = wired(model, input, `${model === 'ezhr17en' ? 'j1' : ''}${string}`);
  expect([at(crossingMs - 5).ready, at(crossingMs + 60).ready]).toEqual([false, true]);
});

test.each([
  ['ezhr17en', 'd0n16384V1000P0', 'switch1', 6246],
  ['ezhr17en', 'V1000P0', 'switch2', 6246],
  ['pmc005b3', 'I112V1000P0', 'estop', 5000],
])('on the %s running %s, a falling wire into %s ends the move', (model, string, input, crossingMs) => {
  const { at } = wired(model, input, string, [3.3, 0]);
  expect(Math.abs(at(9000).axes[0].position - crossingMs)).toBeLessThan(3);
});

test('a potentiometer position, a joystick and a followed count keep up with a wire, and then rest', () => {
  const position = wired('ezhr17en', 'opto2', 'n8192');
  expect(Math.abs(position.at(2500).axes[0].position - 4092)).toBeLessThan(60);
  const joystick = wired('ezhr17en', 'opto2', 'ad0n65536z0P0');
  expect(Math.abs(joystick.at(2500).axes[0].velocity - 4092)).toBeLessThan(5);
  const count = wired('ezhr17en', 'encoder2', 'n64', [0, 20_000]);
  expect(Math.abs(count.at(2500).axes[0].position - 5000)).toBeLessThan(8);
  expect(count.at(11_000).axes[0].position).toBe(20_000);
  expect(count.simulation.clock.nextEventMs).toBe(Number.POSITIVE_INFINITY);
});

test.each([
  ['ezhr17en', 'H13J1', 'driver1', 6145],
  ['ez4axis', 'gS03J1G', 'driver1', 6145],
  ['ezquad-servo', 'r0gS101J1M5G', 'axis1.driver1', 24_201],
])('on the %s, a hand that turns the potentiometer wakes %s', (model, string, output, steps) => {
  const { ask, wait, device, simulation } = bench([{ model, potentiometer: true, axes: [{ start: 0 }] }]);
  ask(`/1${string}R\r`, 100);
  expect(simulation.clock.nextEventMs).toBe(Number.POSITIVE_INFINITY);
  const after = (pushed) => {
    device.push(1, pushed);
    wait(10);
    return device.state().outputs[output];
  };
  expect([after(steps - 1), after(1)]).toEqual([0, 1]);
});
