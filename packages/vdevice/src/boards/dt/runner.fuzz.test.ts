import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

const command = fc.constantFrom('S01', 'S11', 'S02', 'S12', 'M1', 'M7', 'M10', 'p1', 'p2', 'P3', 'J1', 'J0', 'H11');
const change = fc.tuple(fc.nat(60), fc.constantFrom('switch1', 'switch2'), fc.constantFrom('low', 'high'));

function play(potentiometer, loop, changes) {
  const { ask, wait, device } = bench([{ model: 'ezhr17en', potentiometer }]);
  ask(`/1g${loop.join('')}GR\r`, 0.5);
  return changes.map(([waitMs, input, level]) => {
    device.setInputs({ [input]: level });
    const output = wait(waitMs);
    const { running, outputs, axes } = device.state();
    return [output, running, outputs, axes[0].position];
  });
}

// With a potentiometer on the shaft, a loop that tests an input and waits runs every lap.
test('a polling loop that sleeps does just what one that runs every lap does', () => {
  fc.assert(
    fc.property(fc.array(command, { minLength: 1, maxLength: 6 }), fc.array(change), (loop, changes) => {
      expect(play(false, loop, changes)).toEqual(play(true, loop, changes));
    }),
  );
});
