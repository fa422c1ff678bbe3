import { connect } from '@vbus/sdk';
import { createRig } from '@vbus/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LOSSY, MODELS } from './behaviour.js';

test('on a lossy wire, relative moves of any model add up exactly', async () => {
  const distances = fc.array(fc.integer({ min: -300, max: 300 }), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...MODELS), fc.boolean(), fc.nat(), distances, async (model, oem, seed, moves) => {
      using rig = createRig({ buses: [{ name: 'bus', devices: [{ model }], faults: LOSSY }] }, { seed });
      const bus = await connect(rig.port());
      const axis = bus.device(model, oem && model.startsWith('ez') ? { framing: 'oem' } : {}).axis(1);
      let expected = 1000;
      await axis.moveTo(expected);
      for (const distance of moves) {
        await axis.moveBy(distance);
        expected += distance;
        expect([rig.device().state().axes[0].position, await axis.position()]).toEqual([expected, expected]);
      }
    }),
  );
}, 0);
