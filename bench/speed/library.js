// What the preloaded libraries cost a program that opens no port.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { figure, median } from '../figures.js';
import { Child } from '../processes.js';
import { scratchFolder } from '../rig.js';

const PROGRAM = fileURLToPath(new URL('../../apps/vbus/bin/vbus.js', import.meta.url));
const SHOW_ENVIRONMENT = 'console.log(JSON.stringify(process.env)); setInterval(() => {}, 1e6)';
const FILES_PER_FOLDER = 100;
const LIMIT = 1.05;

/** Runs `work` with the environment that `vbus exec` gives a program, with an alias, so that both libraries load. */
async function withEnvironment(work) {
  const program = [process.execPath, '-e', SHOW_ENVIRONMENT];
  const vbus = new Child(process.execPath, [PROGRAM, 'exec', 'ezhr17en', '--as', '/dev/ttyUSB0', '--', ...program]);
  try {
    const env = JSON.parse(await vbus.firstLine());
    if (env.LD_PRELOAD?.split(':').length !== 2) throw new Error(`the libraries were not preloaded: ${vbus.log}`);
    return work(env);
  } finally {
    await vbus.stop();
  }
}

function smallFiles(folderCount) {
  const root = scratchFolder();
  for (let folder = 0; folder < folderCount; folder++) {
    mkdirSync(join(root, `part${folder}`));
    for (let file = 0; file < FILES_PER_FOLDER; file++)
      writeFileSync(join(root, `part${folder}`, `${file}.txt`), 'x\n');
  }
  return root;
}

function runMs([program, ...args], env) {
  const startedMs = performance.now();
  const { status, error } = spawnSync(program, args, { env, stdio: 'ignore' });
  if (status !== 0) throw error ?? new Error(`${program} ended with ${status}`);
  return performance.now() - startedMs;
}

/** Each run with the libraries is set against one without, just before or after it. */
function compare(command, env, pairCount) {
  const bare = { ...env, LD_PRELOAD: undefined };
  const pairs = Array.from({ length: pairCount }, (_, index) => {
    const firstMs = runMs(command, index % 2 ? bare : env);
    const secondMs = runMs(command, index % 2 ? env : bare);
    return index % 2 ? { bareMs: firstMs, loadedMs: secondMs } : { bareMs: secondMs, loadedMs: firstMs };
  });
  return {
    bareMs: median(pairs.map(({ bareMs }) => bareMs)),
    addedMs: median(pairs.map(({ bareMs, loadedMs }) => loadedMs - bareMs)),
  };
}

export async function* library(scaled) {
  const files = smallFiles(scaled(100));
  const programs = [
    ['`grep -r` through 10,000 tiny files', ['grep', '-r', 'x', files]],
    ['`node -e 0`', [process.execPath, '-e', '0']],
  ];
  yield* await withEnvironment((env) => {
    const rows = programs.map(([what, command]) => {
      const { bareMs, addedMs } = compare(command, env, scaled(101));
      return {
        what: `${what}, under the preloaded libraries`,
        target: 'at most 5% slower',
        result: `${figure((100 * addedMs) / bareMs, 1)}% more than ${figure(bareMs)} ms`,
        holds: (bareMs + addedMs) / bareMs <= LIMIT,
      };
    });
    const { addedMs } = compare(['true'], env, scaled(501));
    return [
      ...rows,
      {
        what: 'Loading those libraries into a process',
        target: 'at most 0.5 ms, which is 5% of a program of 10 ms',
        result: `${figure(addedMs, 2)} ms`,
        holds: addedMs <= 0.5,
      },
    ];
  });
}
