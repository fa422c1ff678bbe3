import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { openPty } from '../../src/ports/pty/index.js';
import { Descriptor } from './descriptor.js';
import { eventually, need, PYTHON, run } from './programs.js';
import { latin1, RecordingLine } from './recording-line.js';
import { Workbench } from './workbench.js';

const rigWith = (keys) => JSON.stringify({ buses: [{ name: 'gantry', ...keys, devices: [{ model: 'ezhr17en' }] }] });
const AT_ZERO = '\xff/0`0\x03\r\n';

async function expectAnswer(path) {
  const client = new Descriptor(path);
  client.write('/1?0\r');
  let text = '';
  await eventually(() => {
    text += client.read();
    expect(text).toBe(AT_ZERO);
  });
  return client;
}

test('a one-shot TCP client gets its reply, and a second client beside a first is refused', async (context) => {
  need(context, 'socat', 'python:serial');
  const bench = new Workbench();
  const rig = await bench.up(rigWith({ tcp: 0 }));
  expect((await bench.shell(`printf '/1?0\\r' | socat -t 30 - tcp:127.0.0.1:${rig.bus.tcp}`)).stdout).toBe(AT_ZERO);
  const clients = `
import socket
first = socket.create_connection(('127.0.0.1', ${rig.bus.tcp}))
try:
    socket.create_connection(('127.0.0.1', ${rig.bus.tcp})).recv(1)
except ConnectionResetError:
    first.send(b'/1?0\\r')
    print(len(first.makefile('rb').readline()))`;
  expect(await run(PYTHON, ['-c', clients])).toMatchObject({ stdout: `${AT_ZERO.length}\n` });
  await eventually(() => expect(rig.stderr).toContain('refused a second client'));
});

test("over RFC 2217 only the boards' speed gets an answer", async (context) => {
  need(context, 'python:serial');
  const rig = await new Workbench().up(rigWith({ rfc2217: 0 }));
  const client = `
import serial, time
port = serial.serial_for_url('rfc2217://127.0.0.1:${rig.bus.rfc2217}', 115200, timeout=20)
port.write(b'/1&\\r')
time.sleep(0.1)
port.baudrate = 9600
port.write(b'/1?0\\r')
print(port.readline().hex())`;
  expect(await run(PYTHON, ['-c', client])).toMatchObject({ stdout: `${latin1(AT_ZERO).toString('hex')}\n` });
  await eventually(() => expect(rig.stderr).toMatch(/115200.*9600/));
});

test('a bus on an existing port acknowledges a new speed at the old one, and then follows', async () => {
  const bench = new Workbench();
  const host = new RecordingLine();
  const cable = openPty(host, [bench.path('adapter')]);
  onTestFinished(() => cable.close());
  await bench.up(rigWith({ serial: bench.path('adapter') }));
  cable.send(latin1('/1b38400R\r'));
  await eventually(() => expect([host.heard, cable.baudRate()]).toEqual(['\xff/0@\x03\r\n', 38_400]));
  host.writes = [];
  cable.send(latin1('/1?0\r'));
  await eventually(() => expect(host.heard).toBe(AT_ZERO));
});

test('an unplug fault fails the client and removes the links, which come back when it is cleared', async () => {
  const bench = new Workbench();
  const { bus } = await bench.up(rigWith({ link: './ttyGantry' }));
  const client = await expectAnswer(bench.path('ttyGantry'));
  await bench.vbus('fault', 'unplug', 'bus=gantry', '--dir', 'ports');
  expect(() => client.write('/1?0\r')).toThrow('EIO');
  expect([existsSync(bus.path), existsSync(bench.path('ttyGantry'))]).toEqual([false, false]);
  await bench.vbus('fault', 'clear', '--dir', 'ports');
  await expectAnswer(bench.path('ttyGantry'));
});

test("a running rig's link is refused from another --dir, and a killed rig's link is taken over", async () => {
  const bench = new Workbench();
  const rig = rigWith({ link: './ttyGantry' });
  const first = await bench.up(rig);
  expect(await bench.vbus('up', 'rig.yaml', '--dir', 'other')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(bench.path('ttyGantry')),
  });
  first.child.kill('SIGKILL');
  await first.status;
  await bench.up(rig);
  await expectAnswer(bench.path('ttyGantry'));
});

test('without its native packages vbus names the other transports, and starts with them', async () => {
  const bench = new Workbench();
  for (const part of ['bin', 'dist', 'package.json']) {
    cpSync(fileURLToPath(new URL(`../../${part}`, import.meta.url)), bench.path(`bare/${part}`), { recursive: true });
  }
  writeFileSync(bench.path('bin/vbus'), `#!/bin/sh\nexec '${process.execPath}' bare/bin/vbus.js "$@"\n`);
  expect(await bench.vbus('up', 'gen2')).toMatchObject({ status: 1, stderr: expect.stringContaining('`tcp:`') });
  expect((await bench.up(rigWith({ tcp: 0 }))).bus).toMatchObject({ path: null, tcp: expect.any(Number) });
});

test('a rig works in a worker thread, where some test runners put their tests', async () => {
  const worker = `
    import { openSync, readSync, writeSync, constants } from 'node:fs';
    import { up } from '${new URL('../../dist/index.js', import.meta.url)}';
    const rig = await up('ezhr17en', { clock: 'manual' });
    const fd = openSync(rig.path(), constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    writeSync(fd, '/1?0\\r');
    await rig.advance(100);
    console.log(readSync(fd, Buffer.alloc(99)));
    await rig.close();`;
  const bench = new Workbench();
  writeFileSync(bench.path('worker.mjs'), worker);
  expect(await bench.shell(`node -e "new worker_threads.Worker('./worker.mjs')"`)).toMatchObject({
    status: 0,
    stdout: `${AT_ZERO.length}\n`,
  });
});
