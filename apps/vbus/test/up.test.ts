import { existsSync, mkdirSync, readdirSync, readlinkSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Descriptor } from './clients/descriptor.js';
import { eventually, run, start } from './clients/programs.js';
import { busy, ROOT, ready, user } from './command-line.js';

const RIG = 'buses:\n  - name: gantry\n    link: ./ttyGantry\n    devices: [{ id: x, model: ezhr17en }]\n';

test('with no rig it shows a demo bus for each family, and a command to try', async () => {
  const { launch, links } = user();
  const running = launch('up');
  await eventually(() => expect(running.stdout).toContain('Ctrl-C'));
  expect(running.stdout).toMatch(new RegExp(`^ezhr17en +${links}/ezhr17en +9600 +ezhr17en@1,2$`, 'm'));
  expect(running.stdout).toMatch(/pmc005b3.*\n.*kta290 +57600.*\n.*gen2 +38400.*vbus console ezhr17en/s);
  expect(statSync(links).mode & 0o777).toBe(0o700);
});

test('on the real clock a move happens by itself', async () => {
  const { ready: rig } = await user().up('ezhr17en');
  const port = new Descriptor(rig.buses[0].path);
  let received = '';
  port.write('/1A12345p7R\r');
  await eventually(() => {
    received += port.read();
    expect(received).toBe(busy() + busy(7));
  });
});

test('./vbus.yaml is found, and its link leads to the same port', async () => {
  const { up, write, cwd, links } = user();
  write('vbus.yaml', RIG);
  expect((await up()).ready.buses).toEqual([{ name: 'gantry', path: join(links, 'gantry') }]);
  expect(readlinkSync(join(cwd, 'ttyGantry'))).toBe(readlinkSync(join(links, 'gantry')));
});

test('a JSON rig is read, and its paths count from its own folder', async () => {
  const { up, write, cwd } = user();
  mkdirSync(join(cwd, 'lab'));
  write(
    'lab/rig.json',
    JSON.stringify({ buses: [{ name: 'a', link: 'tty', devices: [{ model: 'gen2' }] }] }, null, '\t'),
  );
  await up('lab/rig.json');
  expect(existsSync(join(cwd, 'lab/tty'))).toBe(true);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s removes all that it made', async (signal) => {
  const { up, write, cwd } = user();
  write('vbus.yaml', RIG);
  expect(await (await up('--dir', 'new/ports')).end(signal)).toBe(0);
  expect(readdirSync(cwd)).toEqual(['vbus.yaml']);
});

test('SIGTERM to npm start reaches vbus, through the shell that npm puts between them', async () => {
  const dir = join(user().cwd, 'ports');
  const npm = start('npm', ['start', '--ignore-scripts', '--', 'gen2', '--dir', dir], { cwd: ROOT });
  await eventually(() => expect(npm.stdout).toContain('Ctrl-C'));
  npm.child.kill('SIGTERM');
  await eventually(() => expect(existsSync(dir)).toBe(false));
});

test("a running rig's links are refused by name, and a killed one's are replaced", async () => {
  const { up, vbus, write, links } = user();
  write('vbus.yaml', RIG);
  const first = await up('--clock', 'manual');
  expect(await vbus('up')).toMatchObject({ status: 2, stderr: expect.stringContaining(join(links, 'gantry')) });
  expect(await vbus('up', '--dir', 'other')).toMatchObject({ status: 2, stderr: expect.stringContaining('ttyGantry') });
  expect(await first.ask('/1Q\r')).toBe(ready());
  await first.end('SIGKILL');
  expect(await (await up('--clock', 'manual')).ask('/1Q\r')).toBe(ready());
});

test("someone's file is refused by name and kept, and the buses before it are undone", async () => {
  const { vbus, read, cwd } = user();
  writeFileSync(join(cwd, 'kta290_2'), 'mine');
  expect(await vbus('up', 'kta290', 'kta290', '--dir', '.')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('kta290_2'),
  });
  expect([readdirSync(cwd), read('kta290_2')]).toEqual([['kta290_2'], 'mine']);
});

test.each([
  [['bad.yaml'], 'bad.yaml:4: buses[0].devices[0].model: unknown model "ezhr17"; did you mean "ezhr17en"?'],
  [['none.yaml'], 'none.yaml: there is no such file'],
  [['/dev/zero'], 'larger than the limit'],
  [['kta290@3'], 'its addresses are 1, 5, 9, 13'],
  [['gen2@1'], 'gen2 has no address'],
  [['ezhr17en@1,1'], 'address 1 is taken twice'],
  [['bad.yaml', 'gen2'], 'give one rig file, or models'],
  [['gen2', '--speed', '0'], 'speed: expected at least'],
  [['gen2', '--clock', 'fast'], 'real, manual'],
  [['--sped', '2'], 'Did you mean'],
])('up %j exits with 2, leaves nothing, and says: %s', async (args, message) => {
  const { vbus, write, cwd } = user();
  write('bad.yaml', RIG.replace('ezhr17en', 'ezhr17'));
  const result = await vbus('up', ...args, '--dir', 'ports', '--state', 'state');
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd)).toEqual(['bad.yaml']);
});

test('the trace has time, direction, escaped bytes and meaning, and wire bytes cannot steer the terminal', async () => {
  const { ask, running } = await user().up('ezhr17en', '--clock', 'manual', '--trace');
  await ask('/1?0\r');
  await ask('/1\x1b[2J\x9b\r');
  await eventually(() => expect(running.stderr).toContain('\\x1b[2J\\x9b'));
  expect(running.stderr).toContain('0.0052  ezhr17en  host > /1?0\\r  board 1: read the position');
  expect(running.stderr).toContain('0.0185  ezhr17en  ezhr17en-1 < \\xff/0`0\\x03\\r\\n  ready: 0');
  expect(running.stderr).toMatch(/^[\n -~]*$/);
});

test('notes are logged without --trace', async () => {
  const { ask, running } = await user().up('ezhr17en', '--clock', 'manual');
  await ask('/3Q\r');
  await eventually(() => expect(running.stderr).toContain('nobody answers at that address'));
});

test('neither a flood, nor a client or a log that nobody reads, holds the rig up', async () => {
  const { up, write } = user();
  write('vbus.yaml', `${RIG}    timing: instant\n`);
  const { ready: rig, running, ask, end } = await up('--trace');
  running.child.stderr.pause();
  const flood = "require('fs').writeFileSync(process.argv[1], '/1?0\\r/9\\xaa\\r'.repeat(30000), 'latin1')";
  expect((await run(process.execPath, ['-e', flood, rig.buses[0].path])).status).toBe(0);
  await eventually(async () => expect(await ask('/1?6\r', 0)).toBe(ready(256)));
  running.child.stderr.resume();
  expect(await end()).toBe(0);
});

test('replies to the commands that a client left waiting for the wire do not reach the next client', async () => {
  const { ready: rig, call, ask } = await user().up('ezhr17en', '--clock', 'manual');
  const leaver = new Descriptor(rig.buses[0].path);
  leaver.write(`${'/1?2           \r'.repeat(50)}/AP7R\r`.padEnd(900));
  leaver.close();
  await call('POST', '/api/clock', { advanceMs: 0 });
  expect(await ask('/1?0\r', 2000)).toBe(ready(7));
});

test('when the machine cannot keep up with --speed, it says so and still answers', async () => {
  const { ready: rig, running, call } = await user().up('ezhr17en', '--speed', '1000000');
  new Descriptor(rig.buses[0].path).write('/1gP1G0R\r');
  await eventually(() => expect(running.stderr).toContain('board time lags'));
  expect((await call('GET', '/api/devices/ezhr17en-1')).body.axes[0].position).toBeGreaterThan(0);
});

test("a user's module is a model", async () => {
  const { up } = user();
  const { ask } = await up(
    new URL('../../../examples/own-board/vbus.yaml', import.meta.url).pathname,
    '--clock',
    'manual',
  );
  expect(await ask('GO 3\r', 1300)).toBe('AT 3\r');
});

test('a module that is no model is refused with what it lacks', async () => {
  const { vbus, write } = user();
  write('board.mjs', "export default { name: 'mine' };");
  write('vbus.yaml', `models: [./board.mjs]\n${RIG}`);
  expect(await vbus('up')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/board\.mjs: title: this key is required/),
  });
});
