// The command line of the benchmark and the soak: runs the chosen jobs, and prints their rows as a Markdown table.
import { cpus, loadavg, release, totalmem, type } from 'node:os';
import { parseArgs } from 'node:util';
import { figure } from './figures.js';

const BAD_CALL = 2;

function refuse(reason, jobs) {
  console.error(`${reason}\nUsage: [--size SHARE] [${Object.keys(jobs).join(' | ')}]...`);
  process.exit(BAD_CALL);
}

function readCall(jobs) {
  try {
    const { values, positionals } = parseArgs({ options: { size: { type: 'string' } }, allowPositionals: true });
    const size = Number(values.size ?? 1);
    const unknown = positionals.find((name) => !Object.hasOwn(jobs, name));
    if (unknown !== undefined) throw new Error(`there is no job ${unknown}`);
    if (!(size > 0 && size <= 1)) throw new Error('--size is a share of the full run, above 0 and at most 1');
    if (process.platform !== 'linux') throw new Error('this needs Linux, as it reads /proc');
    return { names: positionals.length > 0 ? positionals : Object.keys(jobs), size };
  } catch (error) {
    return refuse(error.message, jobs);
  }
}

function machine() {
  const hardware = `${cpus().length} cores of ${cpus()[0]?.model}, ${figure(totalmem() / 2 ** 30)} GiB`;
  const system = `${type()} ${release().split('.', 2).join('.')}, Node ${process.versions.node}`;
  return `${hardware}, ${system}. Load average at the start: ${figure(loadavg()[0], 1)}.`;
}

/**
 * A job is given a function that scales its counts by `--size`, and yields rows of `{what, target, result, holds}`.
 * The exit status is 1 if a job fails, or if a row of a full-size run does not hold.
 */
export async function report(jobs) {
  const { names, size } = readCall(jobs);
  const scaled = (count) => Math.ceil(count * size);
  console.log(`${machine()}\n\n| What | Target | Result | Holds |\n|---|---|---|---|`);
  for (const name of names) {
    for await (const { what, target, result, holds } of jobs[name](scaled)) {
      const verdict = holds ? 'yes' : '**no**';
      console.log(`| ${what} | ${target} | ${result} | ${size < 1 ? 'not judged' : verdict} |`);
      if (!holds && size === 1) process.exitCode = 1;
    }
  }
}
