import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readyReply, withClient } from '../client.js';
import { figure, median } from '../figures.js';
import { Child } from '../processes.js';
import { rigFile, scratchFolder, withRig } from '../rig.js';

const QUERY = '/1?0\r';
/** The client reads up to a line feed. */
const ECHOED = '/1?0\n';
const TURNS = 40;
const SOCAT_WAITS = 1000;

async function withEcho(work) {
  const path = join(scratchFolder(), 'echo');
  const socat = new Child('socat', [`PTY,link=${path},rawer`, 'PIPE']);
  try {
    for (let wait = 0; wait < SOCAT_WAITS && !existsSync(path); wait++) await Promise.race([sleep(10), socat.ended]);
    return await withClient(path, work);
  } finally {
    await socat.stop();
  }
}

/** The two take turns, so that both meet the same machine. */
function race(board, echo, perTurn) {
  const [boardMs, echoMs] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) {
    for (let count = 0; count < perTurn; count++) boardMs.push(board.expect(QUERY, readyReply(0)));
    for (let count = 0; count < perTurn; count++) echoMs.push(echo.expect(ECHOED, ECHOED));
  }
  return [median(boardMs), median(echoMs)];
}

export async function* roundTrip(scaled) {
  const [boardMs, echoMs] = await withRig([rigFile({ timing: 'instant' })], ({ paths }) =>
    withClient(paths[0], (board) => withEcho((echo) => race(board, echo, scaled(1000)))),
  );
  yield {
    what: '`/1?0` round trip, `timing: instant`',
    target: "median no more than socat's echo",
    result: `${figure(boardMs * 1000, 1)} µs; socat ${figure(echoMs * 1000, 1)} µs`,
    holds: boardMs <= echoMs,
  };
}
