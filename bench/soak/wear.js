import { figure } from '../figures.js';

const PARTS = 10;
/** Until then the compiler and the heap are still settling. */
const WARM_PARTS = 3;
const FLAT_MIB = 4;
const TIME_LIMIT_MS = 600_000;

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
  const [warm, last] = [samples[WARM_PARTS - 1], samples[PARTS - 1]];
  const memory = `${figure(warm.residentMiB, 1)} to ${figure(last.residentMiB, 1)} MiB`;
  return {
    what,
    target: `no lost or crossed reply; memory within ${FLAT_MIB} MiB; no more descriptors`,
    result: `none; ${memory}; ${warm.descriptors} to ${last.descriptors} descriptors`,
    holds: last.residentMiB - warm.residentMiB <= FLAT_MIB && last.descriptors <= warm.descriptors,
  };
}
