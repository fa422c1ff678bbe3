import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Descriptor } from './clients/descriptor.js';
import { eventually } from './clients/programs.js';
import { busy, ROOT, ready, user } from './command-line.js';

const HEADER = 'devices: [{ id: x, model: ezhr17en }]\n---\n';
const MOVE = `${HEADER}case a move
timeout 30s
> /1A100p1R\\r
< \\xff/0@\\x03\\r\\n\\xff/0@1\\x03\\r\\n
> /1?0\\r
< \\xff/0\`100\\x03\\r\\n
case a switch
set x switch1 low
`;

test('transcripts pass in process, also for a board of your own', async () => {
  const files = ['conformance/ezstepper-wire.vbus', 'examples/own-board/filter-wheel.vbus'].map((file) =>
    join(ROOT, file),
  );
  expect(await user().vbus('test', ...files)).toMatchObject({ status: 0, stdout: '6 passed, 0 failed\n' });
});

test('a failure gives its line, a diff and the notes that explain it', async () => {
  const { vbus, write } = user();
  write('t.vbus', `${HEADER}case wrong address\n> /2Q\\r\n< \\xff/0\`\n`);
  const { status, stdout } = await vbus('test', 't.vbus');
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^FAILED t.vbus:5: wrong address\n {2}expected .*\n {2}received nothing.*\n {2}note: .*nobody.*\n0 passed, 1 failed\n$/,
  );
});

test('a malformed transcript exits with 2 before anything runs', async () => {
  const { vbus, write } = user();
  write('t.vbus', `${HEADER}case one\nwiat 1s\n`);
  expect(await vbus('test', 't.vbus')).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('t.vbus:4: unknown step'),
  });
});

test('on a port it warns and asks first, and skips by name what needs the control API', async () => {
  const { up, vbusWith, write } = user();
  const { ready: rig, call } = await up('ezhr17en');
  write('t.vbus', MOVE);
  const args = ['test', 't.vbus', '--port', rig.buses[0].path];
  expect(await vbusWith('', ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/will move.*nothing was sent/s),
  });
  expect((await call('GET', '/api/devices/ezhr17en-1')).body.axes[0].position).toBe(0);
  const { status, stdout } = await vbusWith('y\n', ...args);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^skipped t.vbus: a switch: .*\n1 passed, 0 failed, 1 skipped\n$/),
  ]);
});

test('on a port a case sends nothing after its first difference, unless it is told to keep going', async () => {
  const { up, vbus, write } = user();
  const { ready: rig, call } = await up('ezhr17en');
  const wrong = (query) => `> /1${query}\\r\n< \\xff/0\`5\\x03\\r\\n\n`;
  const zero = '> /1z77R\\r\n< \\xff/0@\\x03\\r\\n\n';
  write('t.vbus', `${HEADER}case one\ntimeout 30s\n${wrong('?2')}${wrong('?6')}${wrong('?2')}${zero}case two\n${zero}`);
  const play = async (...flags) => {
    const { status, stdout } = await vbus('test', 't.vbus', '--port', rig.buses[0].path, '--yes', ...flags);
    const { body } = await call('GET', '/api/devices/ezhr17en-1');
    return [status, stdout.match(/^\S.*/gm), body.axes[0].position];
  };
  const [first, second] = ['FAILED t.vbus:6: one', 'FAILED t.vbus:8: one'];
  const repeats = 't.vbus:6: the same 2 times, the last on line 10';
  expect(await play('--keep-going')).toEqual([1, [first, second, repeats, '1 passed, 1 failed'], 77]);
  await call('POST', '/api/reset');
  write('t.vbus', `${HEADER}case one\n#\n${wrong('?2')}${zero}`);
  expect(await play()).toEqual([1, [first, '0 passed, 1 failed'], 0]);
});

test('a recording names the boards that answered, and shows where vbus differs from them', async () => {
  const { up, serve, vbus, write, read } = user();
  write(
    'real.yaml',
    'buses: [{ name: real, devices: [{ model: ez4axis, address: 3, firmware: EZController AllMotion V9 }] }]',
  );
  const { ready: rig } = await up('real.yaml');
  const recorder = await serve('record', '--port', rig.buses[0].path);
  const port = new Descriptor(recorder.ready.path);
  for (const [command, reply] of [
    ['/3z5R\r', busy()],
    ['/3?aA\r', ready('5,0,0,0')],
    ['/3&\r', ready('EZController AllMotion V9')],
  ]) {
    let received = '';
    port.write(command);
    await eventually(() => {
      received += port.read();
      expect(received).toBe(reply);
    });
  }
  expect(await recorder.end('SIGINT')).toBe(0);
  expect(read('recording.vbus')).toMatch(/^# vbus transcript 1\n.*model: ez4axis\n +address: 3\n---\n/s);
  expect((await vbus('test', 'recording.vbus')).stdout).toMatch(
    /expected .*AllMotion V9.*\n +received .*AllMotion V7.50/,
  );
  const kept = read('recording.vbus');
  expect((await vbus('record', '--port', rig.buses[0].path)).status).toBe(2);
  expect((await vbus('record', '--port', rig.buses[0].path, '-o', 'new.vbus', '--link', 'recording.vbus')).status).toBe(
    2,
  );
  expect(read('recording.vbus')).toBe(kept);
});

test('a recording of a board of your own loads its module, as does a transcript from the control API', async () => {
  const { up, serve, vbus, write } = user();
  const rigFile = join(ROOT, 'examples/own-board/vbus.yaml');
  const { ready: rig, call } = await up(rigFile);
  const recorder = await serve('record', '--port', rig.buses[0].path, rigFile);
  const port = new Descriptor(recorder.ready.path);
  let received = '';
  port.write('WHERE\r');
  await eventually(() => {
    received += port.read();
    expect(received).toBe('AT 1\r');
  });
  await recorder.end('SIGINT');
  const traffic = [
    { timeMs: 5, from: 'host', bytes: 'WHERE\\r' },
    { timeMs: 9, from: 'board', bytes: 'AT 1\\r' },
  ];
  write('saved.vbus', (await call('POST', '/api/buses/wheel/transcript', { traffic })).body.text);
  expect((await vbus('test', 'recording.vbus', 'saved.vbus')).stdout).toBe('2 passed, 0 failed\n');
});

test('a bad flag exits with 2, and is shown as text', async () => {
  const { vbus } = user();
  expect(await vbus('record', '--port', 'ttyNone', '--baud', '\x1b[1m')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'\\x1b[1m' is invalid. Expected a baud rate"),
  });
});

test('a port that cannot be opened is named, and no recording is left', async () => {
  const { vbus, cwd } = user();
  expect(await vbus('record', '--port', 'ttyNone')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ttyNone'),
  });
  expect(existsSync(join(cwd, 'recording.vbus'))).toBe(false);
});

test('explain reads its arguments, or a pipe', async () => {
  const { vbus, vbusWith } = user();
  expect((await vbus('explain', 'FF', '2F', '30', '69', '03', '0D', '0A')).stdout).toContain('error 9');
  expect((await vbusWith('@1 RMOV 100\n!01\n', 'explain')).stdout).toMatch(/100 steps.*finished moving/s);
  expect(await vbus('explain', 'zzz')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^ {2}not a command/m),
  });
  expect(await vbus('explain', '--model', 'kta290', '/1Q')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('no command'),
  });
});

test('a case goes on after a difference, and lists each differing exchange once', async () => {
  const { vbus, write } = user();
  const exchange = (command, data) => `> /1${command}\\r\n< \\xff/0\`${data}\\x03\\r\\n\n`;
  write(
    't.vbus',
    `${HEADER}case one\n${exchange('?2', 5)}${exchange('?0', 0)}${exchange('?6', 16)}${exchange('?2', 5)}`,
  );
  const { status, stdout } = await vbus('test', 't.vbus');
  expect([status, stdout.match(/^(FAILED|\d| {2}sent| {2}the same).*/gm)]).toEqual([
    1,
    [
      'FAILED t.vbus:5: one',
      '  sent     /1?2\\r',
      '  the same 2 times, the last on line 11',
      'FAILED t.vbus:9: one',
      '  sent     /1?6\\r',
      '0 passed, 1 failed',
    ],
  ]);
});

test("explain and models know a rig's own models, and still work beside a broken rig file", async () => {
  const { vbus, write } = user();
  const folder = join(ROOT, 'examples/own-board');
  expect((await vbus('models', join(folder, 'vbus.yaml'))).stdout).toMatch(/^filter-wheel .*\nezhr17en /s);
  write(
    'vbus.yaml',
    `models: [${join(folder, 'filter-wheel.js')}]\nbuses: [{ name: a, devices: [{ model: filter-wheel }] }]`,
  );
  expect((await vbus('models', 'filter-wheel')).stdout).toMatch(/input +lid/);
  expect((await vbus('explain', 'GO 3')).stdout).toBe('GO 3\n  command: turn to a slot  (filter-wheel)\n');
  write('vbus.yaml', 'busses: []');
  expect(await vbus('explain', '/1Q')).toMatchObject({ status: 0, stderr: expect.stringContaining('vbus.yaml:1') });
});
