import { connect } from '@vbus/sdk';
import { rigTest } from '@vbus/testing/vitest';
import { expect } from 'vitest';
import { openSyringe } from './syringe.js';

// The syringe is empty after 5 ml.
const test = rigTest({ buses: [{ name: 'pump', devices: [{ model: 'ezhr17en', axes: [{ upper: 100_000 }] }] }] });

test('3 ml at 0.3 ml a minute take ten minutes', async ({ rig }) => {
  const syringe = await openSyringe(await connect(rig.port()));
  expect(await syringe.dispense(3, 0.3)).toBe(3);
  expect(rig.clock.nowMs() / 60_000).toBeCloseTo(10, 1);
});

test('an empty syringe gives what it had', async ({ rig }) => {
  const syringe = await openSyringe(await connect(rig.port()));
  expect(await syringe.dispense(8, 6)).toBeCloseTo(5, 1);
  expect(rig.device().state().axes[0].physical).toBe(100_000);
});

test('a power cut is not mistaken for an empty syringe', async ({ rig }) => {
  const syringe = await openSyringe(await connect(rig.port()));
  rig.addFault({ kind: 'power-loss', delayMs: 5000, durationMs: 200 });
  await expect(syringe.dispense(3, 6)).rejects.toMatchObject({ reason: 'power-loss' });
});
