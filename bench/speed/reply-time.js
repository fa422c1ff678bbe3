import { configure, readyReply, withClient } from '../client.js';
import { figure, median } from '../figures.js';
import { rigFile, withRig } from '../rig.js';
import { exchangeMs } from './wire-time.js';

const QUERY = '/1?0\r';

function lateness(path, client, baudRate, count) {
  client.ask(`/1b${baudRate}R\r`);
  configure(path, baudRate);
  const dueMs = exchangeMs(QUERY, readyReply(0), baudRate);
  return Array.from({ length: count }, () => client.expect(QUERY, readyReply(0)) - dueMs);
}

export async function* replyTime(scaled) {
  for (const baudRate of [9600, 115_200]) {
    const lateMs = await withRig([rigFile({})], ({ paths: [path] }) =>
      withClient(path, (client) => lateness(path, client, baudRate, scaled(300))),
    );
    const leastMs = Math.min(...lateMs);
    yield {
      what: `Reply time, \`timing: frame\`, ${baudRate} baud`,
      target: 'never early; median at most 1 ms late',
      result: `median ${figure(median(lateMs), 2)} ms late; earliest ${figure(leastMs, 2)} ms late`,
      holds: leastMs >= 0 && median(lateMs) <= 1,
    };
  }
}
