import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, ready, user } from './command-line.js';

test('status, set, power, clock, fault and reset find the running rig by themselves', async () => {
  const { up, vbus } = user();
  const { ask } = await up('ezhr17en', '--clock', 'manual');
  await ask('/1H02P250R\r');
  expect((await vbus('status')).stdout).toMatch(/ezhr17en-1 +ezhr17en +1 +busy +0 +5000/);
  expect((await vbus('set', 'ezhr17en-1', 'switch2', 'LOW', 'opto2=1.5')).stdout).toContain(
    'switch2=0 opto1=0 opto2=1.5',
  );
  expect((await vbus('clock', 'advance', '1.5s')).stdout).toBe('board time 1.600 s, paused\n');
  expect(JSON.parse((await vbus('status', 'ezhr17en-1', '--json')).stdout).axes[0].position).toBe(250);
  expect((await vbus('fault', 'lost-reply', 'count=1')).stdout).toMatch(/1 +lost-reply +ezhr17en +0 +count=1/);
  expect([await ask('/1Q\r'), (await vbus('fault')).stdout]).toEqual(['', 'No faults are set.\n']);
  expect((await vbus('power', 'ezhr17en-1', 'off')).stdout).toMatch(/1 +off/);
  await vbus('reset');
  expect(await ask('/1?4\r')).toBe(ready(3));
  await vbus('clock', 'speed', '5');
  expect((await vbus('clock', 'run')).stdout).toContain('running at 5 times real time');
});

test('among several rigs a name picks one, and without a name the choices are given', async () => {
  const { up, vbus } = user();
  const [, lens] = await Promise.all([up('kta290'), up('gen2')]);
  expect((await vbus('power', 'gen2', 'off')).status).toBe(0);
  const pid = String(lens.running.child.pid);
  expect(await vbus('clock', 'pause')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`--pid ${pid} (gen2)`),
  });
  expect((await vbus('clock', 'pause', '--pid', pid)).stdout).toContain('paused');
  expect(await vbus('set', 'gen2', 'suply', '5')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"supply"?'),
  });
});

test("status gives a carriage in its unit, with the axis's name", async () => {
  const { up, vbus, write } = user();
  const axes = [null, { name: 'focus', unit: 'mm', perTurn: 2, start: 12.5 }];
  write('vbus.yaml', JSON.stringify({ buses: [{ name: 'b', devices: [{ model: 'ez4axis', axes }] }] }));
  await up();
  expect((await vbus('status')).stdout).toContain('5000,2 (focus): 12.5 mm,5000,5000');
});

test('with only a killed rig, status says how to start one', async () => {
  const { up, vbus } = user();
  await (await up('gen2')).end('SIGKILL');
  expect(await vbus('status')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Start one with "vbus up"'),
  });
});

test("the console sends each family's line end, and shows replies decoded and notes", async () => {
  const { up, vbusWith } = user();
  await up();
  const { stdout } = await vbusWith('/3Q\n/1?6\n', 'console');
  expect(stdout).toContain('nobody answers at that address');
  expect(stdout).toContain('< \\xff/0`256\\x03\\r\\n  ready: 256');
  expect((await vbusWith('read 1\n', 'console', 'gen2')).stdout).toContain('productid: 20481');
  expect((await vbusWith('@1 RACC', 'console', 'kta290')).stdout).toContain('< #01 10 1 1000\\r\\n');
});

test('models lists all eight, with options and input names', async () => {
  const { vbus } = user();
  const { stdout } = await vbus('models');
  expect(stdout.match(/^\S+/gm)).toEqual([
    'ezhr17en',
    'ezhr23enhc',
    'ez4axis',
    'ezquad-servo',
    'pmc005b3',
    'pmc005b4',
    'kta290',
    'gen2',
  ]);
  expect(stdout).toMatch(/daughterCard=.*\n.*switch1 switch2 opto1 opto2/);
  expect((await vbus('models', 'KTA290')).stdout).toMatch(/option +recovery/);
});

test("--version is the package's, and every command's help has examples", async () => {
  const { vbus } = user();
  const { version } = JSON.parse(readFileSync(join(ROOT, 'apps/vbus/package.json'), 'utf8'));
  expect(await vbus('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  const names = (await vbus('--help')).stdout.match(/(?<=^ {2})(?!help|vbus)[a-z]+(?= )/gm);
  expect(names).toEqual(expect.arrayContaining(['up', 'status', 'test']));
  for (const name of names) expect((await vbus(name, '--help')).stdout).toContain(`Examples:\n  vbus ${name}`);
});

test('the shipped JSON Schema knows the keys, the models and their options', () => {
  const schema = JSON.parse(readFileSync(join(ROOT, 'apps/vbus/dist/rig.schema.json'), 'utf8'));
  const bus = schema.properties.buses.items;
  expect([schema.required, bus.required, bus.properties.timing.enum]).toEqual([
    ['buses'],
    ['name', 'devices'],
    ['frame', 'byte', 'instant'],
  ]);
  expect(bus.properties.devices.items.properties.model.anyOf[0].enum).toContain('kta290');
  expect(bus.properties.devices.items.allOf[0].then.properties.daughterCard.enum).toContain('stepper');
});
