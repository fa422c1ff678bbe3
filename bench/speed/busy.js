import { ReadStream } from 'node:tty';
import { Client, checkReply, readyReply } from '../client.js';
import { figure, percentile } from '../figures.js';
import { ADDRESSES, rigFile, withRig } from '../rig.js';
import { exchangeMs } from './wire-time.js';

const DUE_MS = exchangeMs('/1?0\r', readyReply(0), 9600);
const GRACE_MS = 10_000;

/** Asks each board in turn, the next as soon as the last has answered. Resolves with how late each reply was. */
function poll(path, count) {
  const client = new Client(path);
  const replies = new ReadStream(client.fd);
  const lateMs = [];
  let askedMs;
  const ask = () => {
    askedMs = performance.now();
    client.send(`/${ADDRESSES[lateMs.length % ADDRESSES.length]}?0\r`);
  };
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error('a reply was lost')), 2 * count * DUE_MS + GRACE_MS).unref();
    replies.on('error', reject).on('data', (reply) => {
      lateMs.push(performance.now() - askedMs - DUE_MS);
      checkReply(reply.latin1Slice(), readyReply(0));
      if (lateMs.length < count) ask();
      else resolve(lateMs);
    });
    ask();
  }).finally(() => {
    replies.destroy();
    client.close();
  });
}

export async function* busy(scaled) {
  let lateMs;
  const coreShare = await withRig([rigFile({ buses: scaled(64), boards: 16 })], (rig) =>
    rig.coreShareDuring(async () => {
      lateMs = (await Promise.all(rig.paths.map((path) => poll(path, scaled(800))))).flat();
    }),
  );
  const worstMs = percentile(lateMs, 0.99);
  yield {
    what: '64 buses of 16 boards, every bus polled flat out at 9600',
    target: 'under half a core; 99th percentile at most 5 ms late',
    result: `${figure(coreShare * 100)}%; ${figure(worstMs, 1)} ms late`,
    holds: coreShare < 0.5 && worstMs <= 5,
  };
}
