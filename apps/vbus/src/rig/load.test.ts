import { defineRig } from '@vbus/vdevice';
import { expect, test } from 'vitest';
import { resolveSource } from './load.js';

test("a serial path counts from the rig's folder, and a port's name stays as it is", async () => {
  const buses = ['./pair', '/dev/ttyUSB0', 'COM3'].map((serial, index) => ({
    name: `bus${index}`,
    serial,
    devices: [{ model: 'gen2' }],
  }));
  const rig = await resolveSource(defineRig({ buses }), '/lab');
  expect(rig.buses.map(({ serial }) => serial)).toEqual(['/lab/pair', '/dev/ttyUSB0', 'COM3']);
});
