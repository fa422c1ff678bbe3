import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import type { BusAddress } from '../../src/live/bus-ports.js';
import { hideMachinePorts } from './machine-ports.js';
import { eventually, type Finished, PYTHON, type Running, run, scratchFolder, start } from './programs.js';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const VBUS = here('../../bin/vbus.js');
/** Shared by all tests, so that the preloaded libraries are compiled once. */
export const CACHE = here('../../node_modules/.cache');

/** A folder to work in as a user would, with `vbus` on the path, and a home and temporary folder of its own. */
export class Workbench {
  readonly folder = scratchFolder();
  readonly env: NodeJS.ProcessEnv;

  constructor() {
    const [bin, home, temporary] = [this.path('bin'), this.path('home'), this.path('tmp')];
    for (const folder of [bin, home, temporary]) mkdirSync(folder, { mode: 0o700 });
    writeFileSync(join(bin, 'vbus'), `#!/bin/sh\nexec '${process.execPath}' '${VBUS}' "$@"\n`, { mode: 0o755 });
    symlinkSync(PYTHON, join(bin, 'python3'));
    const PATH = `${bin}${delimiter}${process.env.PATH}`;
    this.env = { PATH, HOME: home, TMPDIR: temporary, TERM: 'xterm', LANG: 'C.UTF-8', PYTHONDONTWRITEBYTECODE: '1' };
    this.env.XDG_CACHE_HOME = CACHE;
  }

  /** Takes away the C compiler, and the libraries that it has built. */
  withoutCompiler(): this {
    Object.assign(this.env, { CC: 'no-such-compiler', XDG_CACHE_HOME: this.path('cache') });
    return this;
  }

  /** Adds the sample clients. The machine's own ports are hidden, but only from a `vbus exec` that has an alias. */
  forClients(): this {
    cpSync(here('sources'), this.folder, { recursive: true });
    symlinkSync(here('../../node_modules'), this.path('node_modules'));
    writeFileSync(this.path('package.json'), '{ "type": "module" }');
    Object.assign(this.env, hideMachinePorts(this.folder), {
      // These programs end before Java's optimising compiler would pay.
      JDK_JAVA_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC',
      SCREENDIR: this.path('tmp'),
      WINEDEBUG: '-all',
      WINEDLLOVERRIDES: 'mscoree,mshtml=',
    });
    return this;
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  start(...args: string[]): Running {
    return this.launch('vbus', ...args);
  }

  launch(program: string, ...args: string[]): Running {
    return start(program, args, { cwd: this.folder, env: this.env, detached: true });
  }

  vbus(...args: string[]): Promise<Finished> {
    return run('vbus', args, { cwd: this.folder, env: this.env });
  }

  shell(script: string): Promise<Finished> {
    return run('sh', ['-c', script], { cwd: this.folder, env: this.env });
  }

  /** Runs `vbus up rig.yaml --dir ports` until the test ends. */
  async up(rig: string): Promise<Running & { bus: BusAddress }> {
    writeFileSync(this.path('rig.yaml'), rig);
    const running = this.start('up', 'rig.yaml', '--dir', 'ports', '--json');
    await eventually(() => expect(running.stdout, running.stderr).toContain('\n'));
    return Object.assign(running, { bus: JSON.parse(running.stdout).buses[0] });
  }
}
