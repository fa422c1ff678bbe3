// Unchanged programs under `vbus exec --clock auto`, timed from outside, so that every start-up is paid for.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MOVERS, source } from '../../apps/vbus/test/board-time/programs/index.js';
import { figure, median } from '../figures.js';
import { Child } from '../processes.js';
import { scratchFolder } from '../rig.js';

const PROGRAM = fileURLToPath(new URL('../../apps/vbus/bin/vbus.js', import.meta.url));
const HUNTED = fileURLToPath(new URL('../../examples/hunt/', import.meta.url));
const PYTHON = '/usr/bin/python3';
const MOVE_SECONDS = 600;
const HOUR_SECONDS = 3600;
const MEMORY_SAMPLE_MS = 100;
const MEMORY_SLACK_MIB = 4;

/** Runs vbus to its end. `watch` is called with it now and then. */
async function timed(args, watch = () => undefined) {
  const vbus = new Child(process.execPath, [PROGRAM, ...args]);
  const watcher = setInterval(() => vbus.process.exitCode === null && watch(vbus), MEMORY_SAMPLE_MS);
  const line = await vbus.firstLine();
  clearInterval(watcher);
  vbus.process.stdout.resume();
  const [status] = await vbus.ended;
  return { status, line, log: vbus.log, wallMs: performance.now() - vbus.startedMs };
}

/** `program` is given the port's path. */
async function exec(program, watch = undefined) {
  const dir = scratchFolder();
  const args = ['exec', 'ezhr17en', '--dir', dir, '--clock', 'auto', '--', ...program(join(dir, 'ezhr17en'))];
  const { status, line, log, wallMs } = await timed(args, watch);
  if (status !== 0) throw new Error(`vbus ${args.join(' ')} failed: ${log}`);
  return { words: line.split(' '), wallMs };
}

async function repeated(count, run) {
  const results = [];
  while (results.length < count) results.push(await run());
  return results;
}

const poll =
  (seconds, style = 'readline') =>
  (port) => [PYTHON, source('poll.py'), port, String(seconds), style];

export async function* polling(scaled) {
  // The first run of all compiles the libraries.
  await exec(() => ['echo']);
  const seconds = scaled(HOUR_SECONDS);
  for (const [style, reading] of [
    ['blocks', 'reading all that waits'],
    ['readline', 'with `readline`'],
  ]) {
    const runs = await repeated(scaled(3), () => exec(poll(seconds, style)));
    const wallMs = median(runs.map(({ wallMs }) => wallMs));
    const ratio = median(runs.map(({ wallMs, words }) => wallMs / 1000 / words[2]));
    const isSame = new Set(runs.map(({ words }) => `${words[0]} ${words[1]}`)).size === 1;
    const times = (1000 * seconds) / wallMs;
    yield {
      what: `An hour of pyserial polling every 50 ms at 9600 baud, ${reading}, under \`--clock auto\``,
      target: 'at least 500 times real time; the same traffic in every run',
      result: `${figure(Number(runs[0].words[0]))} polls in ${figure(wallMs / 1000, 1)} s: ${figure(times)} times, and ${figure(ratio, 1)} times the program's own processor time; ${isSame ? 'the same' : 'different'} traffic`,
      holds: times >= 500 && isSame,
    };
  }
}

export async function* day(scaled) {
  const samples = [];
  const { wallMs } = await exec(poll(scaled(24 * HOUR_SECONDS), 'blocks'), (vbus) => samples.push(vbus.residentMiB()));
  const half = Math.ceil(samples.length / 2);
  const [early, late] = [samples.slice(0, half), samples.slice(-half)].map((part) => Math.max(0, ...part));
  yield {
    what: 'A day of that polling',
    target: `vbus's memory within ${MEMORY_SLACK_MIB} MiB from the first half to the second`,
    result: `${figure(wallMs / 1000)} s; ${figure(early)}, then ${figure(late)} MiB`,
    holds: late <= early + MEMORY_SLACK_MIB,
  };
}

export async function* languages(scaled) {
  await exec(() => ['echo']);
  for (const { what, times, build, run } of MOVERS.slice(0, scaled(MOVERS.length))) {
    const folder = scratchFolder();
    const [compiler, ...args] = build?.(folder) ?? [];
    if (compiler) execFileSync(compiler, args);
    const runs = await repeated(scaled(3), () => exec((port) => run(folder, port)));
    const wallMs = median(runs.map(({ wallMs }) => wallMs));
    yield {
      what: `${what}: a polled move of ${MOVE_SECONDS} s under \`--clock auto\``,
      target: `at least ${times} times real time`,
      result: `${figure(wallMs / 1000, 2)} s: ${figure((1000 * MOVE_SECONDS) / wallMs)} times`,
      holds: (1000 * MOVE_SECONDS) / wallMs >= times,
    };
  }
}

export async function* hunt(scaled) {
  const [rig, ...program] = [join(HUNTED, 'rig.yaml'), '--', PYTHON, join(HUNTED, 'scan_mended.py')];
  const plain = async () => (await timed(['exec', rig, '--clock', 'auto', ...program])).wallMs;
  await plain();
  const before = await repeated(scaled(10), plain);
  const { line, wallMs } = await timed(['hunt', rig, '--json', '--max-runs', String(2 + scaled(198)), ...program]);
  const plainMs = median([...before, ...(await repeated(scaled(10), plain))]);
  const { runs } = JSON.parse(line);
  yield {
    what: 'A run of `vbus hunt`',
    target: 'at most 1.2 times a plain `vbus exec --clock auto`',
    result: `${figure(wallMs / runs)} ms over ${runs} runs, against ${figure(plainMs)}: ${figure(wallMs / runs / plainMs, 2)} times`,
    holds: wallMs / runs <= 1.2 * plainMs,
  };
}
