import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

/** The outputs that are not off after a string. */
function outputsAfter(string) {
  const { ask, device } = bench([{ model: 'ezquad-servo' }]);
  ask(`/1${string}R\r`);
  return Object.fromEntries(Object.entries(device.state().outputs).filter(([, value]) => value !== 0));
}

test.each([
  ['aM3J5', { 'axis3.driver1': 1, 'axis3.driver3': 1 }],
  ['J3,0,0,4aJ1,0,0,0aJ0,0,0,4', { 'axis1.driver2': 1 }],
  ['J1aaJ0,8,0,0', { 'axis1.driver1': 1, 'axis2.driver4': 1 }],
  ['aK1,3,1,1', { 'axis1.driver3': 0.5 }],
  ['aK2,1,1,3aM2aaJ2', { 'axis2.driver1': 0.25, 'axis2.driver2': 1 }],
  ['aK1,3,1,1J0', {}],
])('%s leaves the drivers at %j', (string, outputs) => {
  expect(outputsAfter(string)).toEqual(outputs);
});
