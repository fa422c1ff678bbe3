import { withClient } from '../client.js';
import { figure, median } from '../figures.js';
import { rigFile, withRig } from '../rig.js';

export const HOUR_MS = 3_600_000;
/** Room for the noise between two runs. */
const SLACK = 1.1;

/** One call to a process that has only just started, so that the compiler's warming up is paid for. */
export function runLoop(boardMs, variables, machine = false) {
  return withRig(
    [rigFile({ boards: 16, machine }), '--clock', 'manual'],
    (rig) =>
      withClient(rig.paths[0], async (client) => {
        client.send('/_gA10000M500A0M500G0R\r');
        await rig.advance(100);
        const startMs = performance.now();
        await rig.advance(boardMs);
        const cost = { wallMs: performance.now() - startMs, residentMiB: rig.residentMiB() };
        const devices = await rig.call('GET', 'devices');
        if (!devices.every(({ running, axes }) => running && axes[0].lost === 0))
          throw new Error('a board stopped or stalled');
        return cost;
      }),
    variables,
  );
}

async function typical(boardMs, runCount, machine) {
  const runs = [];
  while (runs.length < runCount) runs.push(await runLoop(boardMs, undefined, machine));
  return { wallMs: median(runs.map((run) => run.wallMs)), residentMiB: median(runs.map((run) => run.residentMiB)) };
}

export async function* hour(scaled) {
  const boardMs = scaled(HOUR_MS);
  const one = await typical(boardMs, scaled(5));
  yield {
    what: '16 boards run `gA10000M500A0M500G0` for an hour, hand-stepped',
    target: 'at least 10,000 times real time',
    result: `${figure(one.wallMs)} ms: ${figure(boardMs / one.wallMs)} times`,
    holds: boardMs / one.wallMs >= 10_000,
  };
  const ten = await typical(10 * boardMs, scaled(3));
  yield {
    what: 'The same for ten hours',
    target: 'at most ten times the cost, in the same memory (within 10%)',
    result: `${figure(ten.wallMs / one.wallMs, 1)} times; ${figure(ten.residentMiB)} MiB against ${figure(one.residentMiB)}`,
    holds: ten.wallMs <= 10 * one.wallMs && ten.residentMiB <= SLACK * one.residentMiB,
  };
  const loaded = await typical(boardMs, scaled(5), true);
  yield {
    what: 'The hour with ceilings, backlash and a wire on each board',
    target: 'at least 10,000 times real time',
    result: `${figure(loaded.wallMs)} ms: ${figure(boardMs / loaded.wallMs)} times`,
    holds: boardMs / loaded.wallMs >= 10_000,
  };
}
