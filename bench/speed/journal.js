import { readyReply, withClient } from '../client.js';
import { figure, median } from '../figures.js';
import { rigFile, withRig } from '../rig.js';
import { HOUR_MS, runLoop } from './hour.js';

const WITHOUT = { VBUS_BENCH_NO_JOURNAL: '1' };
const MOST = 1.1;
const TURNS = 80;

function withPort(variables, work) {
  return withRig([rigFile({ timing: 'instant' })], ({ paths }) => withClient(paths[0], work), variables);
}

/** The two take turns, so that both meet the same machine. There are enough to fill the journal. */
function race(clients, perTurn) {
  const timesMs = clients.map(() => []);
  for (let turn = 0; turn < TURNS; turn++)
    for (const [index, client] of clients.entries())
      for (let count = 0; count < perTurn; count++) timesMs[index].push(client.expect('/1?0\r', readyReply(0)));
  return timesMs.map(median);
}

function row(what, [kept, bare], inWords) {
  return {
    what: `The journal's cost to ${what}`,
    target: 'at most 10%',
    result: `${figure(100 * (kept / bare - 1), 1)}%: ${inWords(kept)} against ${inWords(bare)}`,
    holds: kept <= MOST * bare,
  };
}

export async function* journal(scaled) {
  const tripsMs = await withPort({}, (kept) => withPort(WITHOUT, (bare) => race([kept, bare], scaled(1000))));
  yield row('the round trip', tripsMs, (ms) => `${figure(ms * 1000, 1)} µs`);

  const hoursMs = [[], []];
  for (let pair = 0; pair < scaled(11); pair++)
    for (const [index, variables] of [{}, WITHOUT].entries())
      hoursMs[index].push((await runLoop(scaled(HOUR_MS), variables)).wallMs);
  yield row('the hour of 16 boards', hoursMs.map(median), (ms) => `${figure(ms)} ms`);
}
