import { withClient } from '../client.js';
import { figure } from '../figures.js';
import { rigFile, withRig } from '../rig.js';

const RESPONSIVE_MS = 100;

async function slowestMs(count, action) {
  let slowest = 0;
  for (let done = 0; done < count; done++) {
    const startMs = performance.now();
    await action();
    slowest = Math.max(slowest, performance.now() - startMs);
  }
  return slowest;
}

export async function* overload(scaled) {
  yield await withRig([rigFile({ boards: 16 }), '--speed', '1000000'], (rig) =>
    withClient(rig.paths[0], async (client) => {
      await rig.call('GET', 'clock');
      client.send('/_gA10000M500A0M500G0R\r');
      const portMs = await slowestMs(scaled(100), () => client.ask('/1?0\r'));
      const controlMs = await slowestMs(scaled(100), () => rig.call('GET', 'clock'));
      const noted = rig.log.includes('board time lags');
      return {
        what: '16 moving boards at `--speed 1000000`, which the host cannot keep up',
        target: `a note says so; port and control API answer within ${RESPONSIVE_MS} ms`,
        result: `${noted ? 'noted' : 'no note'}; slowest ${figure(portMs)} ms and ${figure(controlMs)} ms`,
        holds: noted && Math.max(portMs, controlMs) <= RESPONSIVE_MS,
      };
    }),
  );
}
