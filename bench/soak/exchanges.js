import { ACCEPTED, Client, checkReply, configure, readyReply } from '../client.js';
import { figure } from '../figures.js';
import { ADDRESSES, rigFile, withRig } from '../rig.js';
import { wearRow } from './wear.js';

const BUSES = 4;
const EXCHANGES_PER_ROUND = 2 * BUSES;

/** Every bus has a command in flight at once. No two queries have the same answer, so a crossed one cannot pass. */
function round(clients, number) {
  const address = ADDRESSES[number % ADDRESSES.length];
  const position = (bus) => number * BUSES + bus;
  for (const [bus, client] of clients.entries()) client.send(`/${address}z${position(bus)}R\r`);
  for (const client of clients) checkReply(client.receive(), ACCEPTED);
  for (const client of clients) client.send(`/${address}?0\r`);
  for (const [bus, client] of clients.entries()) checkReply(client.receive(), readyReply(position(bus)));
}

export async function* exchanges(scaled) {
  const rounds = scaled(1_000_000 / EXCHANGES_PER_ROUND);
  yield await withRig([rigFile({ buses: BUSES, boards: 16, timing: 'instant' })], async (rig) => {
    for (const path of rig.paths) configure(path);
    const clients = rig.paths.map((path) => new Client(path));
    const what = `${figure(rounds * EXCHANGES_PER_ROUND)} exchanges with ${BUSES} buses of 16 boards`;
    try {
      return await wearRow(what, rig, rounds, (number) => round(clients, number));
    } finally {
      for (const client of clients) client.close();
    }
  });
}
