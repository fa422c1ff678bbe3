import { defineRig, Simulation } from '@vbus/vdevice';
import { JournalReader } from '@vbus/vdevice/journal';
import { expect, test } from 'vitest';
import { Past } from './past.js';
import { axisAt, inputAt, readsHigh } from './values.js';

function bench(keys) {
  const rig = defineRig({ buses: [{ name: 'bus', devices: [{ id: 'x', ...keys }] }] }).resolve();
  const simulation = new Simulation(rig, { journal: 'usual' });
  const device = simulation.device('x');
  const { axes, hardware } = device.spec;
  const reader = new JournalReader(simulation.journal);
  const past = new Past(0, {
    axis: (_, axis) => axes[axis - 1],
    idle: (_, name) => hardware.inputs.find((input) => input.name === name).idle,
  });
  const wait = (waitMs) => {
    simulation.clock.advance(waitMs);
    past.take(JSON.parse(JSON.stringify(reader.take())));
    return simulation.clock.nowMs;
  };
  const send = (line) => simulation.bus().write(Buffer.from(`${line}\r`));
  return { device, past, send, wait };
}

test.each([
  ['finer steps against a stop', 'ezhr17en', { microsteps: 64, stops: [0, 5100] }, ['/1V2000P0R']],
  ['a reversed motor against a stop', 'ezhr17en', { reversed: true, stops: [4000, 9000] }, ['/1V2000P0R']],
  ['a servo that lags', 'ezquad-servo', { motor: { maxRpm: 30 } }, ['/1V9000A3000R']],
  ['backlash at a reversal in flight', 'gen2', { backlash: 150 }, ['write target_1 9000', 'write target_1 0']],
  ['backlash on a PMC005', 'pmc005b3', { backlash: 150 }, ['/1V2000C2237R', '/1B2055R']],
])('with %s, the page has the axis as the rig has, at the time and later', (_, model, axis, lines) => {
  const { device, past, send, wait } = bench({ model, axes: [axis] });
  const moments = [];
  const check = ([timeMs, state]) => {
    const shown = axisAt(past, 'x', 1, timeMs);
    // The state counts whole steps, and a segment has what lies between them.
    for (const key of ['position', 'physical', 'lost']) expect(Math.abs(shown[key] - state[key]), key).toBeLessThan(2);
  };
  for (let round = 0; round < 10; round++)
    for (const line of lines) {
      send(line);
      for (let count = 0; count < 5; count++) {
        moments.push([wait(50.7 + round), device.state().axes[0]]);
        check(moments.at(-1));
      }
    }
  device.push(1, 40);
  wait(10);
  for (const moment of moments.slice(0, -1)) check(moment);
});

test('an input is high or low by the threshold that the board had at that moment', () => {
  const { device, past, send, wait } = bench({ model: 'ezhr17en' });
  device.setInputs({ switch1: 1.5 });
  const before = wait(100);
  wait(1);
  // 9999 of 16368 is 2.02 V, and the usual 6144 is 1.24 V.
  send('/1at109999R');
  const raised = wait(100);
  wait(1);
  device.setPower('cycle');
  const levels = [before, raised, wait(100)].map((timeMs) => inputAt(past, 'x', 'switch1', timeMs));
  expect(levels.map(({ value, threshold }) => readsHigh({}, value, threshold))).toEqual([true, false, true]);
});
