import { setTimeout as sleep } from 'node:timers/promises';
import { readyReply, withClient } from '../client.js';
import { figure } from '../figures.js';
import { ADDRESSES, rigFile, scratchFolder, withRig } from '../rig.js';

const STORE_MS = 1100;

/** Every board stores a power-up program that sets its position. Resolves once the stores are finished. */
function store(rig, client, position) {
  client.send(`/_s0z${position}R\r`);
  return rig.advance(STORE_MS);
}

/** Finishes one store, and kills the rig at a random moment of the next. Returns the positions that may be on disk. */
async function storeAndKill(rig, client, position) {
  const startMs = performance.now();
  await store(rig, client, position);
  const tookMs = performance.now() - startMs;
  const finished = store(rig, client, position + 1).then(
    () => true,
    () => false,
  );
  await sleep(Math.random() * tookMs);
  await rig.stop('SIGKILL');
  return (await finished) ? [position + 1] : [position, position + 1];
}

export async function* killedStores(scaled) {
  const rounds = scaled(200);
  const args = [rigFile({ boards: 16, timing: 'instant' }), '--clock', 'manual', '--state', scratchFolder()];
  let allowed = [0];
  let caughtMidway = 0;
  // A damaged file shows as a rig that refuses to start. The last start only checks.
  for (let round = 0; round <= rounds; round++) {
    await withRig(args, (rig) =>
      withClient(rig.paths[0], async (client) => {
        await rig.advance(0);
        const replies = new Set(ADDRESSES.map((address) => client.ask(`/${address}?0\r`)));
        const lost = [...replies].find((reply) => !allowed.map(readyReply).includes(reply));
        if (lost) throw new Error(`round ${round} lost a store: expected ${allowed}, and got ${JSON.stringify(lost)}`);
        if (replies.size > 1) caughtMidway++;
        if (round < rounds) allowed = await storeAndKill(rig, client, 2 * round + 1);
      }),
    );
  }
  yield {
    what: `${figure(rounds)} rounds of \`kill -9\` while 16 boards store`,
    target: 'no finished store lost; no damaged file',
    result: `none; ${caughtMidway} kills fell between the first board's write and the last's`,
    holds: caughtMidway > 0,
  };
}
