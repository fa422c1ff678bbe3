import { figure } from '../figures.js';

const PARTS = 20;
const FLAT_MIB = 4;
const TIME_LIMIT_MS = 600_000;

/** Memory rises and falls with garbage collection, so the halves of a run are compared by their highest points. */
function peaks(samples) {
  return {
    residentMiB: Math.max(...samples.map(({ residentMiB }) => residentMiB)),
    descriptors: Math.max(...samples.map(({ descriptors }) => descriptors)),
  };
}

/** Calls `round` with each number below `count`, and gives the row that says what that cost the rig. A bad reply throws. */
export async function wearRow(what, rig, count, round) {
  const endMs = performance.now() + TIME_LIMIT_MS;
  const samples = [];
  for (let part = 1, number = 0; part <= PARTS; part++) {
    for (; number < (count * part) / PARTS; number++) {
      await round(number);
      if (performance.now() > endMs) throw new Error(`${what}: only ${number} rounds fitted in ${TIME_LIMIT_MS} ms`);
    }
    samples.push({ residentMiB: rig.residentMiB(), descriptors: rig.descriptorCount() });
  }
  const [first, second] = [peaks(samples.slice(0, PARTS / 2)), peaks(samples.slice(PARTS / 2))];
  const memory = `${figure(first.residentMiB)}, then ${figure(second.residentMiB)} MiB`;
  return {
    what,
    target: `no lost or crossed reply; memory within ${FLAT_MIB} MiB; no more descriptors`,
    result: `none; ${memory}; ${first.descriptors}, then ${second.descriptors} descriptors`,
    holds: second.residentMiB - first.residentMiB <= FLAT_MIB && second.descriptors <= first.descriptors,
  };
}
