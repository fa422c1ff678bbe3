import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { Descriptor } from './clients/descriptor.js';
import { eventually, scratchFolder, start } from './clients/programs.js';

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
const PROGRAM = join(ROOT, 'apps/vbus/bin/vbus.js');

/**
 * A user with an empty working folder and a runtime folder of their own, who runs the built program.
 * `launcher` is a command that sets limits and then becomes its arguments.
 */
export function user(launcher = []) {
  const [cwd, runtime] = [scratchFolder(), scratchFolder()];
  const env = { PATH: process.env.PATH, XDG_RUNTIME_DIR: runtime };
  const [command, ...leading] = [...launcher, process.execPath, PROGRAM];
  const launch = (...args) => start(command, [...leading, ...args], { cwd, env });

  const vbusWith = async (input, ...args) => {
    const running = launch(...args);
    running.child.stdin.end(input);
    return { status: await running.status, stdout: running.stdout, stderr: running.stderr };
  };

  /** Runs a command that prints one line of JSON when it is ready. */
  const serve = async (...args) => {
    const running = launch(...args, '--json');
    await eventually(() => expect(running.stdout.endsWith('\n') || running.child.exitCode !== null).toBe(true));
    expect(running.child.exitCode, running.stderr).toBeNull();
    const end = (signal = 'SIGTERM') => running.child.kill(signal) && running.status;
    return { running, ready: JSON.parse(running.stdout), end };
  };

  const up = async (...args) => {
    const served = await serve('up', ...args);
    return { ...served, ...client(served.ready) };
  };

  return {
    cwd,
    links: join(runtime, 'vbus'),
    launch,
    serve,
    up,
    vbusWith,
    vbus: (...args) => vbusWith('', ...args),
    write: (name, contents) => writeFileSync(join(cwd, name), contents),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

/** The control API and the first bus of a running rig. */
export function client({ control, token, buses }) {
  const call = async (method, path, body = undefined) => {
    const headers = { authorization: `Bearer ${token}` };
    const response = await fetch(control + path, {
      method,
      headers,
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
    return { status: response.status, body: await response.json() };
  };
  let descriptor: Descriptor;
  /** Sends, lets board time pass, and returns all that has arrived. */
  const ask = async (text, advanceMs = 100) => {
    descriptor ??= new Descriptor(buses[0].path);
    descriptor.write(text);
    await call('POST', '/api/clock', { advanceMs });
    return descriptor.read();
  };
  return { call, ask };
}

export const ready = (data = '') => `\xff/0\`${data}\x03\r\n`;
export const busy = (data = '') => `\xff/0@${data}\x03\r\n`;
