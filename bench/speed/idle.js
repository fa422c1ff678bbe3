import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { withClient } from '../client.js';
import { figure } from '../figures.js';
import { Child } from '../processes.js';
import { rigFile, withRig } from '../rig.js';

const NODE_PTY = createRequire(new URL('../../apps/vbus/', import.meta.url)).resolve('node-pty');
const HOLD_ONE_PTY = 'console.log(require(process.argv[1]).native.open(80, 24).pty); setInterval(() => {}, 1e6)';
const STORE_MS = 1100;
const PROGRAMS = {
  idle: undefined,
  'each polling its switches in the stored loop `gS11e1S12e2G0`': 'gS11e1S12e2G0',
  'the same with a wait, `gS11e1S12e2M10G0`': 'gS11e1S12e2M10G0',
};

async function bareNodeMiB() {
  const node = new Child(process.execPath, ['-e', HOLD_ONE_PTY, NODE_PTY]);
  await node.firstLine();
  const residentMiB = node.residentMiB();
  await node.stop();
  return residentMiB;
}

async function tellAll({ paths }, command) {
  for (const path of paths) await withClient(path, (client) => client.send(`/_${command}R\r`));
}

async function measure(rig, program, scaled) {
  if (program) {
    await tellAll(rig, `s0${program}`);
    await rig.advance(STORE_MS);
    await tellAll(rig, 'e0');
    await rig.advance(STORE_MS);
  }
  const devices = await rig.call('GET', 'devices');
  if (devices.some(({ running }) => running?.text !== program)) throw new Error(`a board is not running ${program}`);
  await sleep(scaled(1000));
  const residentMiB = rig.residentMiB();
  return { residentMiB, coreShare: await rig.coreShareDuring(() => sleep(scaled(10_000))) };
}

export async function* idle(scaled) {
  const bareMiB = await bareNodeMiB();
  const file = rigFile({ buses: scaled(64), boards: 16 });
  for (const [doing, program] of Object.entries(PROGRAMS)) {
    const { coreShare, residentMiB } = await withRig([file], (rig) => measure(rig, program, scaled));
    yield {
      what: `64 buses of 16 boards, ${doing}`,
      target: 'under 0.5% of a core; at most twice the memory of bare Node with a pty',
      result: `${figure(coreShare * 100, 2)}%; ${figure(residentMiB)} MiB against ${figure(bareMiB)}`,
      holds: coreShare < 0.005 && residentMiB <= 2 * bareMiB,
    };
  }
  const machine = rigFile({ buses: scaled(64), boards: 16, machine: true });
  for (const [doing, program] of Object.entries({ idle: undefined, 'each polling that wire': 'gS11e1S12e2G0' })) {
    const { coreShare } = await withRig([machine], (rig) => measure(rig, program, scaled));
    yield {
      what: `64 buses of 16 boards with ceilings, backlash and a wire on each, ${doing}`,
      target: 'under 0.5% of a core',
      result: `${figure(coreShare * 100, 2)}%`,
      holds: coreShare < 0.005,
    };
  }
}
