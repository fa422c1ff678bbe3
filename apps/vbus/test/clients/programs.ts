import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, type TestContext, vi } from 'vitest';

/** The system's Python, which is the one that has the distribution's pyserial and PyQt. */
export const PYTHON = '/usr/bin/python3';

export interface Running {
  child: ChildProcess;
  stdout: string;
  stderr: string;
  /** The exit status, or the signal that ended it. */
  status: Promise<number | string>;
}

/** Starts a program that is killed, if need be, when the test ends. */
export function start(command: string, args: string[], options: SpawnOptions = {}): Running {
  const child = spawn(command, args, options);
  const status = once(child, 'close').then(([code, signal]) => code ?? signal);
  const running = { child, stdout: '', stderr: '', status };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name]?.on('data', (chunk: Buffer) => {
      running[name] += chunk.toString('latin1');
    });
  }
  onTestFinished(() => void child.kill('SIGKILL'));
  return running;
}

export interface Finished {
  status: number | string;
  stdout: string;
  stderr: string;
}

export async function run(command: string, args: string[], options: SpawnOptions = {}): Promise<Finished> {
  const running = start(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const status = await running.status;
  return { status, stdout: running.stdout, stderr: running.stderr };
}

/** Skips the test by name if a program, a file or a Python module written `python:NAME`, is missing. On CI it fails. */
export function need(context: TestContext, ...names: string[]): void {
  for (const name of names) {
    const { status } = name.startsWith('python:')
      ? spawnSync(PYTHON, ['-c', `import ${name.slice('python:'.length)}`])
      : spawnSync('sh', ['-c', name.startsWith('/') ? 'test -e "$0"' : 'command -v "$0"', name]);
    if (status === 0) continue;
    if (process.env.CI) throw new Error(`${name} is not installed`);
    context.skip(`${name} is not installed`);
  }
}

/** An empty folder that is removed when the test ends. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'vbus-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Waits for an assertion to hold, with time to spare on a loaded machine. */
export function eventually(assertion: () => unknown): Promise<unknown> {
  return vi.waitFor(assertion, { timeout: 30_000, interval: 5 });
}
