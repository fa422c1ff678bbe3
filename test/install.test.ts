import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { eventually, run, start } from '../apps/vbus/test/clients/programs.js';
import { client, ROOT, ready } from '../apps/vbus/test/command-line.js';

// These fetch from the npm registry and compile node-pty, so only `.ci/run` asks for them.
const INSTALL_TIMEOUT_MS = 900_000;
const outside = mkdtempSync(join(tmpdir(), 'vbus-install-'));
afterAll(() => rmSync(outside, { recursive: true, force: true }));

/** The environment of a user's shell, without what `npm test` adds. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|nodedir|cache)$)|VITEST|NODE_ENV|INIT_CWD)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules/.bin'))
    .join(':'),
  XDG_CACHE_HOME: join(outside, 'cache'),
};

async function succeed(cwd, command, ...args) {
  const result = await run(command, args, { cwd, env });
  expect(result.status, `${command} ${args.join(' ')}\n${result.stdout}\n${result.stderr}`).toBe(0);
  return result.stdout;
}

async function tarballs(pattern) {
  const folder = join(outside, 'tarballs');
  if (!existsSync(folder)) await succeed(ROOT, 'npm', 'run', 'pack', '--', '--pack-destination', folder);
  return readdirSync(folder)
    .filter((file) => pattern.test(file))
    .map((file) => join(folder, file));
}

async function install(name, ...packages) {
  const project = join(outside, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed(project, 'npm', 'install', '--prefer-offline', ...packages, '@types/node@20');
  return project;
}

async function expectToCompile(project, source) {
  writeFileSync(join(project, 'use.ts'), source);
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
  await succeed(project, join(ROOT, 'node_modules/.bin/tsc'), ...flags, 'use.ts');
}

async function expectWorkingProgram(project, library) {
  const vbus = join(project, 'node_modules/.bin/vbus');
  const running = start(vbus, ['up', '--json', '--clock', 'manual', '--dir', 'ports'], { cwd: project, env });
  await eventually(() => expect(running.stdout, running.stderr).toContain('\n'));
  const rig = JSON.parse(running.stdout);
  expect(await client(rig).ask('/1?6\r')).toBe(ready(256));
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(rig.dashboard)).text());
  expect((await fetch(new URL(script, rig.dashboard))).status).toBe(200);
  running.child.kill();
  expect(await running.status).toBe(0);

  // The name exists only through the preloaded library, so this also proves that its source is shipped.
  const exchange = '(printf "/1?6\\r" >&0; head -n 1) <> /dev/ttyVBUS0';
  expect(await succeed(project, vbus, 'exec', 'ezhr17en', '--as', '/dev/ttyVBUS0', '--', 'sh', '-c', exchange)).toBe(
    ready(256),
  );

  await expectToCompile(
    project,
    `import { up } from '${library}';
     const rig = await up({ buses: [{ name: 'a', devices: [{ model: 'gen2' }] }] });
     // @ts-expect-error: there is no such fault
     const wrong = () => rig.addFault({ kind: 'flood' });
     console.log((await rig.device('a').state()).model);
     await rig.close();`,
  );
  expect(await succeed(project, process.execPath, 'use.js')).toBe('gen2\n');
}

describe.runIf(process.env.TEST_INSTALLS)('in an empty folder', { timeout: INSTALL_TIMEOUT_MS }, () => {
  test("the program's tarball alone gives up, the dashboard, exec and a typed library", async () => {
    await expectWorkingProgram(await install('cli', ...(await tarballs(/^vbus-cli-/))), '@vbus/cli');
  });

  test('so does the repository, installed from git', async () => {
    await expectWorkingProgram(await install('git', `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`), 'vbus');
  });

  test('the SDK installs without node-pty or the emulator, and a strict consumer compiles', async () => {
    const project = await install('sdk', ...(await tarballs(/^vbus-(sdk|proto)-/)));
    expect(['node-pty', '@vbus/vdevice'].filter((name) => existsSync(join(project, 'node_modules', name)))).toEqual([]);
    await expectToCompile(
      project,
      `import { connect } from '@vbus/sdk';
       export async function where(path: string): Promise<number> {
         const bus = await connect(path, { baudRate: 9600 });
         // @ts-expect-error: there is no such model
         bus.device('ezhr99');
         return bus.device('ezhr17en', { address: 1 }).axis(1).position();
       }
       console.log(await where('./no-such-port').catch((error: Error) => error.name));`,
    );
    expect(await succeed(project, process.execPath, 'use.js')).toBe('ConnectionError\n');
  });

  test('the test rig runs the SDK from their tarballs, without node-pty', async () => {
    const project = await install('testing', ...(await tarballs(/^vbus-(?!cli-)/)));
    expect(existsSync(join(project, 'node_modules/node-pty'))).toBe(false);
    await expectToCompile(
      project,
      `import { connect } from '@vbus/sdk';
       import { createRig } from '@vbus/testing';
       const rig = await createRig('kta290');
       const axis = (await connect(rig.port())).device('kta290').axis(1);
       await axis.moveTo(250);
       console.log(await axis.position());
       await rig.close();`,
    );
    expect(await succeed(project, process.execPath, 'use.js')).toBe('250\n');
  });
});
