import { figure, median } from '../figures.js';
import { rigFile, withRig } from '../rig.js';

async function cost(buses, runCount) {
  const file = rigFile({ buses, boards: 16 });
  const runs = [];
  while (runs.length < runCount) runs.push(await withRig([file], (rig) => [rig.readyMs, rig.residentMiB()]));
  return { readyMs: median(runs.map(([readyMs]) => readyMs)), residentMiB: median(runs.map(([, MiB]) => MiB)) };
}

export async function* scale(scaled) {
  const small = await cost(scaled(64), scaled(3));
  const large = await cost(10 * scaled(64), scaled(3));
  yield {
    what: '640 buses of 16 boards, against 64',
    target: 'at most ten times the time to start, and the memory',
    result: [
      `${figure(large.readyMs)} ms against ${figure(small.readyMs)}`,
      `${figure(large.residentMiB)} MiB against ${figure(small.residentMiB)}`,
    ].join('; '),
    holds: large.readyMs <= 10 * small.readyMs && large.residentMiB <= 10 * small.residentMiB,
  };
}
