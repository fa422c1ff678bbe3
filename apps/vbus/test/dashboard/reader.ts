import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { defineRig, Simulation } from '@vbus/vdevice';
import { onTestFinished } from 'vitest';
import { up } from '../../src/up.js';
import { client } from '../command-line.js';

/** A rig on a manual clock, which ends with the test. */
export async function openRig(definition, options = {}) {
  const rig = await up(definition, { clock: 'manual', ...options });
  onTestFinished(() => rig.close());
  return rig;
}

/** Opens `/api/watch`, and gathers its frames. */
export async function watch(rig) {
  const headers = { authorization: `Bearer ${rig.token}` };
  const [response] = await once(get(`${rig.control}/api/watch`, { headers, agent: false }), 'response');
  const frames = [];
  const id = await new Promise((opened) => {
    const lines = createInterface({ input: response }).on('error', () => undefined);
    lines.on('line', (line) => {
      const data = line.startsWith('data: ') && JSON.parse(line.slice('data: '.length));
      if (data.id) opened(data.id);
      else if (data) frames.push(data);
    });
  });
  return {
    id,
    frames,
    choose: (choice) => client(rig).call('PUT', `/api/watch/${id}`, choice),
    close: () => response.destroy(),
  };
}

/** One bus with no ports and no wire time. `send` also lets time pass. */
export function simulate(...devices) {
  const simulation = new Simulation(defineRig({ buses: [{ name: 'bus', timing: 'instant', devices }] }).resolve());
  const send = (line, waitMs = 0) => {
    simulation.bus().write(Buffer.from(`${line}\r`));
    simulation.clock.advance(waitMs);
  };
  return { simulation, send };
}
