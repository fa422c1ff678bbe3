import { Client, configure } from '../client.js';
import { figure } from '../figures.js';
import { Child } from '../processes.js';
import { rigFile, withRig } from '../rig.js';
import { wearRow } from './wear.js';

/** What a client is doing when it dies. None reads its replies. */
const LAST_ACTS = [
  "printf '/1?0\\r' >&3; echo; exec sleep 60",
  "printf '/1A12' >&3; echo; exec sleep 60",
  "for count in $(seq 10000); do printf '/1&\\r' >&3; [ $count = 50 ] && echo; done; exec sleep 60",
];

async function round(rig, number) {
  const [path] = rig.paths;
  const victim = new Child('sh', ['-c', `exec 3<>"$0"; ${LAST_ACTS[number % LAST_ACTS.length]}`, path]);
  await victim.firstLine();
  await victim.stop('SIGKILL');
  // On a real wire too, a client that opens while the last one's command is under way gets the reply to it.
  await rig.advance(0);
  const client = new Client(path);
  client.setAndReadBack(number);
  client.close();
}

export async function* killedClients(scaled) {
  const count = scaled(1000);
  yield await withRig([rigFile({ timing: 'instant' })], (rig) => {
    configure(rig.paths[0]);
    const what = `${figure(count)} clients killed with a reply unread, in mid-command or in a flood`;
    return wearRow(what, rig, count, (number) => round(rig, number));
  });
}
