// `pnpm fuzz [FILE...]` runs each property test for FUZZ_SECONDS, from a fresh seed unless FUZZ_SEED gives one.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const vitest = join(dirname(createRequire(import.meta.url).resolve('vitest/package.json')), 'vitest.mjs');
const env = { FUZZ_SEED: `${randomInt(2 ** 31)}`, FUZZ_SECONDS: '60', FUZZ_RUNS: '1e9', ...process.env };
const files = process.argv.length > 2 ? process.argv.slice(2) : ['.fuzz.test.'];

const call = `FUZZ_SEED=${env.FUZZ_SEED} FUZZ_SECONDS=${env.FUZZ_SECONDS} pnpm fuzz`;
console.log(call);
const { status } = spawnSync(process.execPath, [vitest, 'run', '--testTimeout=0', ...files], { env, stdio: 'inherit' });
if (status !== 0) console.log(`To repeat it: ${call} FILE`);
process.exitCode = status ?? 1;
