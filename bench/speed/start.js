import { figure, median } from '../figures.js';
import { Child } from '../processes.js';
import { withRig } from '../rig.js';

async function bareNodeMs() {
  const node = new Child(process.execPath, ['-e', '0']);
  await node.ended;
  return performance.now() - node.startedMs;
}

export async function* start(scaled) {
  const [rigMs, nodeMs] = [[], []];
  while (rigMs.length < scaled(21)) {
    rigMs.push(await withRig([], ({ readyMs }) => readyMs));
    nodeMs.push(await bareNodeMs());
  }
  const ratio = median(rigMs) / median(nodeMs);
  yield {
    what: '`vbus up` to ready, demo rig',
    target: 'at most 5 times `node -e 0`',
    result: `${figure(median(rigMs))} ms against ${figure(median(nodeMs))}: ${figure(ratio, 1)} times`,
    holds: ratio <= 5,
  };
}
