import { describe, expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

const HOME = 'V9000Z900000';

// The carriage starts at 5000, with its sensor at 0. Phase zero comes every four full steps from the start.
describe.each([
  ['an EZHR', { model: 'ezhr17en' }, 0, '', 5000 - 5 * 1024],
  ['an EZHR at j16', { model: 'ezhr23enhc', axes: [{ microsteps: 16 }] }, 0, 'j16', 5000 - 79 * 64],
  ['an EZHR in counts', { model: 'ezhr17en', axes: [{ stepsPerCount: 32 }] }, 0, 'aE32000', -120],
  ['an EZHR in counts of 12.5 steps', { model: 'ezhr17en' }, 0, 'aE12500', -120],
  ['an EZHR that F1 turns round', { model: 'ezhr17en', axes: [{ reversed: true }] }, 0, 'F1', -120],
  ['an EZHR at its index', { model: 'ezhr17en' }, 0, 'N2', -120],
  ['axis 3 of an EZ4AXIS', { model: 'ez4axis' }, 2, 'aM3', 5000 - 79 * 64],
  ['a daughter card', { model: 'ezhr17en', daughterCard: 'stepper' }, 1, 'aM2', 0],
  ['a daughter card in counts', { model: 'ezhr17en', daughterCard: 'stepper' }, 1, 'aM2aE7000', 0],
  ['a PMC005', { model: 'pmc005b3' }, 0, '', 0],
  ['a PMC005 in counts', { model: 'pmc005b3', axes: [{ stepsPerCount: 8 }] }, 0, 'aE8000n16', 0],
])('%s', (_, model, axis, setup, home) => {
  const upsets = {
    'a power cycle': ({ device }) => device.setPower('cycle'),
    'a push': ({ device }) => device.push(axis + 1, 37),
    'a jam': ({ device, ask }) => {
      device.setJammed(axis + 1, true);
      ask('/1n0P333R\r', 1000);
      device.setJammed(axis + 1, false);
    },
  };

  test.each(Object.keys(upsets))(`homes to ${home}, and again after %s`, (upset) => {
    const rig = bench([model]);
    const homeAndLeave = () => {
      rig.ask(`/1${setup}z0${HOME}R\r`, 5000);
      const { physical, position } = rig.device.state().axes[axis];
      rig.ask('/1P301R\r', 1000);
      return [physical, position];
    };
    expect(homeAndLeave()).toEqual([home, 0]);
    upsets[upset](rig);
    expect(homeAndLeave()).toEqual([home, 0]);
  });
});

test.each(['N2', 'N5', 'N6'])('a home to the index in %s that fails leaves the count from 0', (mode) => {
  const { ask } = bench([{ model: 'ezhr17en' }]);
  ask(`/1z9000${mode}Z100R\r`, 1000);
  expect([ask('/1?0\r'), ask('/1?8\r')]).toEqual(['\xff/0a-500\x03\r\n', '\xff/0a-500\x03\r\n']);
});

test("axis 2 in N2 homes to its carriage's index, with nothing on opto2", () => {
  const { ask, device } = bench([{ model: 'ezhr17en', daughterCard: 'stepper' }]);
  ask('/1aM2N2V1000Z9000R\r', 3000);
  expect(device.state().axes[1]).toMatchObject({ position: 0, physical: 3200 });
});
