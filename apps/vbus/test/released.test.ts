// released/ holds files as earlier releases wrote or read them. They never change, and must always open whole.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, user } from './command-line.js';

const VERSION_1 = join(ROOT, 'apps/vbus/test/released/version-1');

test('a rig file and state files of version 1 open with all that they hold', async () => {
  const { up, cwd, read } = user();
  cpSync(VERSION_1, cwd, { recursive: true });
  const files = () => readdirSync(join(VERSION_1, 'state')).map((name) => read(`state/${name}`));
  const before = files();
  const { call } = await up('rig.yaml', '--clock', 'manual');
  await call('POST', '/api/clock', { advanceMs: 1000 });

  const { buses } = (await call('GET', '/api/rig')).body;
  expect(buses[0]).toMatchObject({ name: 'gantry', timing: 'byte', halfDuplex: true });
  const usual = { start: 5000, lower: 0, upper: null, stops: null, sensors: 'active-high', stepsPerCount: 1 };
  expect(buses[0].devices[0].axes).toEqual([
    {
      ...usual,
      start: 4000,
      lower: 10,
      upper: 200_000,
      stops: [-3000, 203_000],
      stepsPerCount: 12.8,
      stepsPerTurn: 51_200,
    },
    { ...usual, lower: null, sensors: 'active-low', stepsPerTurn: 400 },
  ]);
  expect((await call('GET', '/api/faults')).body).toMatchObject([{ kind: 'jam' }, { kind: 'lost-reply' }]);
  expect((await call('GET', '/api/devices')).body).toMatchObject([
    { id: 'x', programs: { 0: 'V5000P77', 3: 'gP1M5G9' }, axes: [{ position: 77, physical: 4077 }, {}] },
    { id: 'pump', programs: { 1: 'P5' }, settings: { 'axis2.L': 7, 'axis2.m': 50 } },
    { id: 'card-5', baudRate: 19_200, settings: { 'axis1.ACCF': 2500 }, axes: [{}, { position: -42 }, {}, {}] },
    { id: 'lens', settings: { setup_maxv_1: 1234 } },
  ]);
  expect(files()).toEqual(before);
});

test('a transcript of version 1 passes', async () => {
  expect((await user().vbus('test', join(VERSION_1, 'recording.vbus'))).stdout).toBe('1 passed, 0 failed\n');
});
