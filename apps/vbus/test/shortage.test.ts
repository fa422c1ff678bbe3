import { chmodSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, need, run } from './clients/programs.js';
import { ready, user } from './command-line.js';

const FLAGS = ['--clock', 'manual', '--state', 'state'];
const FILE = 'state/ezhr17en-1.json';
/** Root may write anywhere, unless it gives that right up. */
const WITHOUT_PRIVILEGE = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-all', '--inh-caps=-all'] : [];

/** Stores a program and ends, and returns what is then on disk. */
async function storeFirst({ up, read }) {
  const { ask, end } = await up('ezhr17en', ...FLAGS);
  await ask('/1s0z111R\r', 1100);
  await end();
  return read(FILE);
}

/** A store fails for this reason. The board keeps it in memory, and goes on. */
async function expectFailedStore({ ask, call, running }, reason) {
  expect(await ask('/1?0\r')).toBe(ready(111));
  await ask('/1s0z222R\r', 1100);
  await eventually(() => expect(running.stderr).toMatch(/in memory only.*cannot write .*ezhr17en-1\.json/));
  expect(running.stderr).toContain(reason);
  await call('POST', '/api/devices/ezhr17en-1/power', { state: 'cycle' });
  await ask('', 1000);
  expect(await ask('/1?0\r')).toBe(ready(222));
}

test('a read-only state folder is reported, and loses nothing', async (context) => {
  need(context, ...WITHOUT_PRIVILEGE.slice(0, 1));
  const person = user(WITHOUT_PRIVILEGE);
  const before = await storeFirst(person);
  const folder = join(person.cwd, 'state');
  chmodSync(folder, 0o555);
  try {
    await expectFailedStore(await person.up('ezhr17en', ...FLAGS), 'the folder is read-only for this user');
  } finally {
    chmodSync(folder, 0o755);
  }
  expect(person.read(FILE)).toBe(before);
});

test('a write cut short by the limit on file size is reported, and loses nothing', async (context) => {
  need(context, 'prlimit');
  const person = user();
  const before = await storeFirst(person);
  const rig = await person.up('ezhr17en', ...FLAGS);
  await run('prlimit', ['--pid', `${rig.running.child.pid}`, '--fsize=20']);
  await expectFailedStore(rig, 'ulimit -f');
  expect(person.read(FILE)).toBe(before);
  expect(readdirSync(join(person.cwd, 'state'))).toEqual(['ezhr17en-1.json']);
});

test('a full disk is reported, and loses nothing', async (context) => {
  const namespace = ['--map-root-user', '--mount'];
  const mount = 'mount -t tmpfs -o size=4k tmpfs state';
  const person = user(['unshare', ...namespace, 'sh', '-c', `${mount} && cp kept.json ${FILE} && exec "$@"`, 'sh']);
  mkdirSync(join(person.cwd, 'state'));
  need(context, 'unshare');
  const trial = await run('unshare', [...namespace, 'sh', '-c', mount], { cwd: person.cwd });
  context.skip(trial.status !== 0, 'this system lets no test mount a disk of its own');
  const before = await storeFirst(user());
  person.write('kept.json', before);
  const rig = await person.up('ezhr17en', ...FLAGS);
  await expectFailedStore(rig, 'the disk is full');
  // The disk exists only for vbus, and is seen through its working folder.
  const disk = `/proc/${rig.running.child.pid}/cwd`;
  expect(readdirSync(`${disk}/state`)).toEqual(['ezhr17en-1.json']);
  expect(readFileSync(`${disk}/${FILE}`, 'utf8')).toBe(before);
});

test.each([100, 101])(
  'a rig too large for a limit of %i descriptors names it, and leaves nothing behind',
  async (limit) => {
    const { vbus, cwd } = user(['sh', '-c', `ulimit -n ${limit} && exec "$@"`, 'sh']);
    const { status, stderr } = await vbus('up', ...Array(64).fill('ezhr17en'), '--dir', 'ports', '--state', 'state');
    expect(stderr).toMatch(/out of file descriptors.*ulimit -n/);
    expect([status, readdirSync(cwd)]).toEqual([1, []]);
  },
);
