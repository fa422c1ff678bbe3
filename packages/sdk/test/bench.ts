import { connect } from '@vbus/sdk';
import { createRig } from '@vbus/testing';
import { onTestFinished } from 'vitest';

/** A rig of one bus with the SDK on it, for the length of a test. `sent` is what the SDK has written, as text. */
export async function bench(devices, { seed = 1, connecting = {}, ...bus } = {}) {
  const listed = [devices].flat().map((device) => (typeof device === 'string' ? { model: device } : device));
  const rig = createRig({ buses: [{ name: 'bus', ...bus, devices: listed }] }, { seed });
  onTestFinished(() => rig.close());
  const connection = await connect(rig.port(), connecting);
  const sent: string[] = [];
  connection.on('traffic', ({ direction, bytes }) => {
    if (direction === 'sent') sent.push(Buffer.from(bytes).toString('latin1'));
  });
  return {
    rig,
    bus: connection,
    sent,
    physical: (axis = 1, id = undefined) => rig.device(id).state().axes[axis - 1].physical,
  };
}
