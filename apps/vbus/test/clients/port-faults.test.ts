import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { spawn } from 'node-pty';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Descriptor } from './descriptor.js';
import { eventually, need } from './programs.js';
import { Workbench } from './workbench.js';

const rig = (keys = '') => `buses: [{ name: gantry, devices: [{ model: ezhr17en }], ${keys} }]`;

test('a reset brings back a missing link, and fails while it cannot', async () => {
  const bench = new Workbench();
  const { bus } = await bench.up(rig());
  const vbus = (...args) => bench.vbus(...args, '--dir', 'ports');
  await vbus('fault', 'unplug');
  mkdirSync(bus.path);
  expect(await vbus('reset')).toMatchObject({ status: 2, stderr: expect.stringContaining(bus.path) });
  expect(JSON.parse((await vbus('status', '--json')).stdout).buses[0].plugged).toBe(false);
  for (const _ of ['the folder', 'the link itself']) {
    rmSync(bus.path, { recursive: true });
    expect((await vbus('reset')).status).toBe(0);
    expect(statSync(bus.path).isCharacterDevice()).toBe(true);
  }
});

test('a note that comes before the ports are made does not keep them from being made', async () => {
  const bench = new Workbench();
  expect((await bench.up(rig('faults: [{ kind: unplug }]'))).bus.path).toBe(bench.path('ports/gantry'));
});

describe('a script that asks, closes the port and reads later', () => {
  const SCRIPT = `P=$VBUS_PORT_GANTRY; printf '/1&\\r' > $P; vbus clock 1s >&2; stty -F $P min 0; cat $P`;
  const run = (keys) => {
    const bench = new Workbench().forClients();
    writeFileSync(bench.path('vbus.yaml'), rig(keys));
    return bench.vbus('exec', '--clock', 'manual', '--', 'sh', '-c', SCRIPT);
  };

  test('gets nothing, and the note names keepUnread', async () => {
    expect(await run()).toMatchObject({ stdout: '', stderr: expect.stringContaining('`keepUnread: true`') });
  });

  test('gets the reply with keepUnread, though stty opens and closes the port in between', async () => {
    expect((await run('keepUnread: true')).stdout).toBe('\xff/0`EZStepper AllMotion V7.21 3-9-10\x03\r\n');
  });
});

describe('a log that nobody reads holds up neither the boards nor the end', () => {
  test.for([
    ['a socket', '', 3000],
    ['a pipe', 'mkfifo log; exec 2<> log;', 1000],
  ])('%s that is full', async ([, redirection, exchanges], context) => {
    need(context, 'python:serial');
    const bench = new Workbench().forClients();
    writeFileSync(bench.path('vbus.yaml'), rig('timing: instant'));
    const ask = `
import os, serial
port = serial.Serial(os.environ['VBUS_PORT_GANTRY'], timeout=20)
for count in range(${exchanges}):
    port.write(b'/1&\\r')
    assert b'EZStepper' in port.readline()
open('done', 'w').write('yes')`;
    writeFileSync(bench.path('ask.py'), ask);
    const script = `${redirection} exec vbus exec --trace -- python3 ask.py`;
    const { child } = bench.launch('sh', '-c', script);
    child.stderr.pause();
    await eventually(() => expect(child.exitCode).toBe(0));
    expect(readFileSync(bench.path('done'), 'utf8')).toBe('yes');
  });

  test('a terminal that Ctrl-S has stopped, which shows the lines after Ctrl-Q', async () => {
    const bench = new Workbench();
    writeFileSync(bench.path('vbus.yaml'), rig());
    const terminal = spawn('vbus', ['up', '--trace', '--dir', 'ports'], { cwd: bench.folder, env: bench.env });
    onTestFinished(() => terminal.kill('SIGKILL'));
    let screen = '';
    terminal.onData((text) => (screen += text));
    await eventually(() => expect(screen).toContain('Ctrl-C'));
    terminal.write('\x13');
    const client = new Descriptor(bench.path('ports/gantry'));
    for (const [command, reply] of [
      ['/1Q\r', '/0`'],
      ['/1&\r', 'EZStepper'],
    ]) {
      client.write(command);
      await eventually(() => expect(client.read()).toContain(reply));
    }
    expect(screen).not.toContain('EZStepper AllMotion V');
    terminal.write('\x11');
    await eventually(() => expect(screen).toContain('EZStepper AllMotion V'));
  });
});
