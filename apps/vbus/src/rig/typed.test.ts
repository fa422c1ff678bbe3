import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createRig } from '@vbus/testing';
import { defineRig } from '@vbus/vdevice';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../test/clients/programs.js';
import { user } from '../../test/command-line.js';
import { loadRig, resolveSource } from './load.js';

const RIG = 'buses: [{ name: b, devices: [{ id: x, model: kta290 }] }]';
const withPaths = (state, bus = {}, folder = '/lab') =>
  resolveSource(defineRig({ state, buses: [{ name: 'b', ...bus, devices: [{ model: 'gen2' }] }] }), folder);

function home() {
  const folder = scratchFolder();
  vi.stubEnv('HOME', folder);
  onTestFinished(() => vi.unstubAllEnvs());
  return folder;
}

test('up() and createRig take a rig in the same forms', async () => {
  const folder = home();
  const file = join(folder, 'my bench@2.rig');
  writeFileSync(file, RIG);
  const words = ['ezhr17en-1', 'ezhr17en-2', 'kta290-1'];
  for (const [input, ids] of [
    ['ezhr17en@1,2 kta290', words],
    [' ezhr17en@1, 2, kta290 ', words],
    [['ezhr17en@1,2', 'kta290'], words],
    ...[file, [file], pathToFileURL(file), pathToFileURL(file).href, '~/my bench@2.rig'].map((each) => [each, ['x']]),
  ]) {
    expect((await loadRig(input)).buses.flatMap(({ devices }) => devices.map(({ id }) => id))).toEqual(ids);
    const rig = createRig(input);
    expect(ids.map((id) => rig.device(id).state().id)).toEqual(ids);
    rig.close();
  }
});

test.each([
  ['./absent.rig', './absent.rig: there is no such file'],
  [['gen2', 'a.yaml'], 'a.yaml cannot be mixed with more'],
  [new URL('http://127.0.0.1/rig.yaml'), 'is not the URL of a file'],
  ['', 'is not of the form MODEL'],
])('both refuse %j in the same words', (input, message) => {
  expect(() => loadRig(input)).toThrow(message);
  expect(() => createRig(input)).toThrow(message);
});

test('paths may start at the home folder, and other shell forms are refused', async () => {
  const folder = home();
  expect(await withPaths('~/.vbus', { link: '$HOME/tty', serial: '~/pair', as: '~/port' })).toMatchObject({
    state: join(folder, '.vbus'),
    buses: [{ link: join(folder, 'tty'), serial: join(folder, 'pair'), as: join(folder, 'port') }],
  });
  for (const path of ['./~/a', './$USER', '~a', 'a$b']) expect((await withPaths(path)).state).toBe(join('/lab', path));
  for (const path of ['~ann/a', '/tmp/$USER/a', '%TEMP%/a'])
    await expect(withPaths(path)).rejects.toThrow('vbus expands only');
});

test('EEPROMs that were stored in a folder named ~ are still found', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, '~/.vbus'), { recursive: true });
  writeFileSync(join(folder, '~/.vbus/x.json'), '{}');
  const said = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => said.mockRestore());
  expect((await withPaths('~/.vbus', {}, folder)).state).toBe(join(folder, '~/.vbus'));
  expect(said).toHaveBeenCalledWith(expect.stringContaining('holds stored EEPROMs'));
});

test('vbus test takes a folder', async () => {
  const { vbus, write, cwd } = user();
  for (const folder of ['all/deep', 'all/.vbus', 'none']) mkdirSync(join(cwd, folder), { recursive: true });
  for (const file of ['all/a.vbus', 'all/deep/B.VBUS', 'all/.vbus/c.vbus', 'all/notes.txt'])
    write(file, 'devices: [{ id: x, model: ezhr17en }]\n---\ncase a\ncheck x axes.0.position 0');
  expect(await vbus('test', 'all')).toMatchObject({ status: 0, stdout: '2 passed, 0 failed\n' });
  expect(await vbus('test', 'none')).toMatchObject({ status: 2, stderr: expect.stringContaining('no .vbus file') });
});

test('the commands take values with their units, quotes and the names of buses', async () => {
  const { vbus, up, write } = user();
  write('ezhr17en', 'a program that is named after its board');
  const { call } = await up('ezhr17en', '--speed', '2X', '--fault', 'delay match="P1 0" delayMs=1s');
  expect((await call('GET', '/api/faults')).body).toMatchObject([{ match: 'P1 0', delayMs: 1000 }]);
  expect(JSON.parse((await vbus('scan', 'ezhr17en', '--json', '--timeout', '0.15s')).stdout)).toMatchObject([
    { address: 1 },
  ]);
  expect(await vbus('scan', 'ezhr17')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('did you mean "ezhr17en"'),
  });
  // The manual's threshold is 6144 of 16368, on a scale of 3.3 V.
  expect((await vbus('set', 'ezhr17en-1', 'switch2', '1', 'opto1=1.65V', 'opto2', '500', 'mV')).stdout).toMatch(
    /switch2=1 opto1=1.65 opto2=0.5.*\n1 V is low: the board reads switch2 as high above 1.24 V/,
  );
  await vbus('clock', 'Speed', '100x');
  const { nowMs, speed } = (await call('POST', '/api/clock', { mode: 'manual' })).body;
  await vbus('clock', 'advance', '20', 'MIN');
  expect([speed, (await call('POST', '/api/clock', {})).body.nowMs]).toEqual([100, expect.closeTo(nowMs + 1_200_000)]);
});
