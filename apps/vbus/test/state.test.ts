import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from './clients/programs.js';
import { ready, user } from './command-line.js';

const FLAGS = ['--clock', 'manual', '--state', 'state'];
const FILE = 'state/ezhr17en-1.json';

test('a finished store outlives kill -9 and a reset, and an unfinished one leaves the old contents', async () => {
  const { up, read } = user();
  const first = await up('ezhr17en', ...FLAGS);
  await first.ask('/1s0z111R\r', 1100);
  await first.ask('/1s0z222R\r', 500);
  await first.end('SIGKILL');
  expect(JSON.parse(read(FILE))).toMatchObject({ version: 1, model: 'ezhr17en' });
  const second = await up('ezhr17en', ...FLAGS);
  await second.call('POST', '/api/reset');
  expect(await second.ask('/1?0\r')).toBe(ready(111));
});

test('a port starts at the speed that its board has saved', async () => {
  const { up } = user();
  const first = await up('kta290', ...FLAGS);
  await first.ask('@1 BAUD 5\r\n');
  await first.ask('@1 SAVE\r\n', 1100);
  await first.end();
  expect(await (await up('kta290', ...FLAGS)).ask('@1 BAUD\r\n')).toBe('#01 19202\r\n');
});

test.each([
  ['{"version": 1, "model": "ezhr17en", "eep', 'it is damaged'],
  ['', 'it is damaged'],
  ['[]', 'expected keys and values'],
  ['{"version": 2, "future": true}', 'from a newer vbus'],
  ['{"version": 1, "model": "gen2", "eeprom": {}}', 'it is from a gen2'],
  ['{"version": 1, "model": "ezhr17en", "eeprom": {"junk": "x"}}', 'junk'],
])('the state file %j is refused by name and kept: %s', async (contents, reason) => {
  const { vbus, write, read, cwd } = user();
  mkdirSync(join(cwd, 'state'));
  write(FILE, contents);
  const { status, stderr } = await vbus('up', 'ezhr17en', ...FLAGS);
  expect([status, read(FILE)]).toEqual([2, contents]);
  expect(stderr).toContain(FILE);
  expect(stderr).toContain(reason);
});

test('a second rig cannot use the same state folder', async () => {
  const { up, vbus } = user();
  await up('ezhr17en', ...FLAGS);
  expect(await vbus('up', 'gen2', ...FLAGS)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in use by another vbus'),
  });
});

test('a store that cannot be written is reported, loses nothing, and is saved with the next', async () => {
  const { up, read, cwd } = user();
  const { ask, running } = await up('ezhr17en', ...FLAGS);
  await ask('/1s1P1R\r', 1100);
  const before = read(FILE);
  // A folder in the draft's place fails the write for root too.
  const obstacle = join(cwd, 'state/.ezhr17en-1.draft');
  mkdirSync(obstacle);
  await ask('/1s2P2R\r', 1100);
  await eventually(() => expect(running.stderr).toMatch(/in memory only.*cannot write .*ezhr17en-1\.json/));
  expect(read(FILE)).toBe(before);
  rmSync(obstacle, { recursive: true });
  await ask('/1s3P3R\r', 1100);
  expect(Object.values(JSON.parse(read(FILE)).eeprom)).toEqual(['P1', 'P2', 'P3']);
  expect(readdirSync(join(cwd, 'state'))).toEqual(['ezhr17en-1.json']);
});
