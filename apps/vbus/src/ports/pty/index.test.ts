import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Descriptor } from '../../../test/clients/descriptor.js';
import { eventually, need, PYTHON, run, scratchFolder, start } from '../../../test/clients/programs.js';
import { latin1, RecordingLine } from '../../../test/clients/recording-line.js';
import { openPty, ptyUnavailable } from './index.js';

function setUp(speed = 9600) {
  const line = Object.assign(new RecordingLine(), { speed });
  const path = join(scratchFolder(), 'port');
  const port = openPty(line, [path]);
  onTestFinished(() => port.close());
  return { line, path, port };
}

/** Blocks the event loop, so the port learns of it only afterwards. */
const stty = (path, setting) => execFileSync('stty', ['-F', path, setting], { encoding: 'utf8' }).trim();

test('this machine has pseudo-terminals', () => {
  expect(ptyUnavailable()).toBeUndefined();
});

describe('bytes', () => {
  test('every byte value passes both ways unchanged, with no echo', async () => {
    const { line, path, port } = setUp();
    const all = String.fromCharCode(...Array(256).keys());
    const client = new Descriptor(path);
    client.write(all);
    port.send(latin1(all));
    await port.flush();
    await port.takeInput();
    expect([line.heard, client.read()]).toEqual([all, all]);
  });

  test("takeInput and flush leave nothing in flight, even past the kernel's 4 KB reads", async () => {
    const { line, path, port } = setUp();
    line.echoTo = port;
    const client = new Descriptor(path);
    for (let size = 1; size < 7000; size += 13) {
      client.write('a'.repeat(size));
      await port.takeInput();
      await port.flush();
      expect(client.read().length).toBe(size);
    }
  });

  test('a client that never reads loses output, with one note, and the total once it reads again', () => {
    const { line, path, port } = setUp();
    const client = new Descriptor(path);
    for (let count = 0; count < 1000; count++) port.send(new Uint8Array(1000));
    expect(line.notes).toEqual([expect.stringContaining('the client does not read')]);
    const lost = 1_000_000 - client.read().length;
    port.send(latin1('x'));
    expect(client.read()).toBe('x');
    expect(line.notes[1]).toBe(`dropped ${lost} bytes in all while the client did not read`);
  });

  test('a flooding client leaves room for the event loop, and takeInput still ends', async () => {
    const { line, path, port } = setUp();
    start('sh', ['-c', 'exec cat /dev/zero > "$0"', path]);
    await eventually(() => expect(line.writes.length).toBeGreaterThan(10));
    line.writes = [];
    await new Promise(setImmediate);
    await port.takeInput();
    expect(line.heard.length).toBeLessThan(512 * 1024);
  });
});

describe('clients', () => {
  test('output with no client is dropped, with a note', () => {
    const { line, path, port } = setUp();
    port.send(latin1('lost'));
    expect(new Descriptor(path).read()).toBe('');
    expect(line.notes).toEqual([expect.stringMatching(/^dropped 4 bytes .* no program has the port open/)]);
  });

  test('opens and closes are reported without being asked for', async () => {
    const { line, path } = setUp();
    const client = new Descriptor(path);
    await eventually(() => expect(line.changeCount).toBe(1));
    client.close();
    await eventually(() => expect(line.changeCount).toBe(2));
  });

  test("a client that opens right after a close gets its own reply and not the last one's", async () => {
    const { line, path, port } = setUp();
    line.echoTo = port;
    let client = new Descriptor(path);
    for (let round = 0; round < 200; round++) {
      port.send(latin1('left unread'));
      client.close();
      client = new Descriptor(path);
      client.write('mine');
      await port.takeInput();
      expect(client.read()).toBe('MINE');
    }
  });

  test('a writer that closes at once is heard, and a reader beside it gets the reply', async () => {
    const { line, path, port } = setUp();
    line.echoTo = port;
    const [reader, writer] = [new Descriptor(path), new Descriptor(path)];
    writer.write('go');
    writer.close();
    await port.takeInput();
    expect(reader.read()).toBe('GO');
  });

  test('opens and closes in a row are each counted', () => {
    const { path, port } = setUp();
    const clients = [1, 2, 3].map(() => new Descriptor(path));
    expect(port.hasClient()).toBe(true);
    for (const client of clients) client.close();
    expect(port.hasClient()).toBe(false);
  });

  test('the kernel is asked when events are lost', () => {
    const { path, port } = setUp();
    const overflow = () => {
      const limit = Number(readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
      for (let count = 0; count < limit / 2; count++) closeSync(openSync(path, constants.O_NOCTTY));
    };
    overflow();
    const [first, second] = [new Descriptor(path), new Descriptor(path)];
    expect(port.hasClient()).toBe(true);
    first.close();
    expect(port.hasClient()).toBe(true);
    port.send(latin1('left unread'));
    overflow();
    second.close();
    expect(port.hasClient()).toBe(false);
    expect(new Descriptor(path).read()).toBe('');
  });

  test('2,000 short visits from another process each get their own reply', async (context) => {
    need(context, PYTHON);
    const { line, path, port } = setUp();
    line.echoTo = port;
    const visits = `
import os, sys
for n in range(2000):
    fd = os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY)
    os.write(fd, b'v%d' % n)
    assert os.read(fd, 99) == b'V%d' % n
    os.close(fd)`;
    expect(await run(PYTHON, ['-c', visits, path])).toMatchObject({ status: 0, stderr: '' });
    await eventually(() => expect(port.hasClient()).toBe(false));
  });

  test('exclusive mode holds against others, and ends when its client is killed', async (context) => {
    need(context, PYTHON);
    const { path, port } = setUp();
    const device = readlinkSync(path);
    chmodSync(device, 0o666);
    // Root ignores exclusive mode.
    const user = process.getuid() === 0 ? { uid: 65534, gid: 65534, cwd: '/' } : {};
    const open = 'import fcntl, os, sys, termios; fd = os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY)';
    const hold = `${open}; fcntl.ioctl(fd, termios.TIOCEXCL); print('held', flush=True); input()`;
    const holder = start(PYTHON, ['-c', hold, device], user);
    await eventually(() => expect(holder.stdout).toBe('held\n'));
    expect((await run(PYTHON, ['-c', open, device], user)).stderr).toContain('busy');
    holder.child.kill('SIGKILL');
    await holder.status;
    await port.takeInput();
    expect(await run(PYTHON, ['-c', open, device], user)).toMatchObject({ status: 0 });
  });

  test('child processes inherit no descriptor of a port', () => {
    setUp();
    const { stdout } = spawnSync('ls', ['-l', '/proc/self/fd'], { encoding: 'utf8' });
    expect(stdout).toContain('->');
    expect(stdout).not.toMatch(/ptmx|pts|inotify/);
  });
});

describe('speed', () => {
  test.each([9600, 115_200])("a new port is at the boards' %i baud", (speed) => {
    expect(stty(setUp(speed).path, 'speed')).toBe(String(speed));
  });

  test('a rate with no name of its own can be set by either side', async (context) => {
    need(context, 'python:serial');
    const { path, port } = setUp(28_800);
    expect(port.baudRate()).toBe(28_800);
    await run(PYTHON, ['-c', 'import serial, sys; serial.Serial(sys.argv[1], 14400)', path]);
    expect(port.baudRate()).toBe(14_400);
  });

  test('only the first read after a change is heard at both speeds', async () => {
    const { line, path, port } = setUp();
    const client = new Descriptor(path);
    client.write('b115200');
    stty(path, '115200');
    await port.takeInput();
    client.write('next');
    await port.takeInput();
    expect(line.writes).toEqual([
      { text: 'b115200', baudRate: 115_200, alsoHeardAt: 9600 },
      { text: 'next', baudRate: 115_200, alsoHeardAt: undefined },
    ]);
  });

  test('a speed holds across opens, and bytes known to come after the change are heard at it alone', async () => {
    const { line, path, port } = setUp();
    stty(path, '19200');
    await port.takeInput();
    expect(line.changeCount).toBe(1);
    new Descriptor(path).write('x');
    await port.takeInput();
    expect(line.writes).toEqual([{ text: 'x', baudRate: 19_200, alsoHeardAt: undefined }]);
  });
});

describe('lifetime', () => {
  test('an unplug fails the client and removes the link, and a replug brings a working port back', async () => {
    const { line, path, port } = setUp();
    const client = new Descriptor(path);
    port.setPlugged(false);
    expect(() => client.write('x')).toThrow('EIO');
    expect([existsSync(path), port.hasClient()]).toEqual([false, false]);
    port.setPlugged(true);
    new Descriptor(path).write('back');
    await port.takeInput();
    expect(line.heard).toBe('back');
  });

  test('neither a closed port nor a refused one leaves a descriptor or link behind', async () => {
    await setUp().port.close();
    const folder = scratchFolder();
    const before = readdirSync('/proc/self/fd').length;
    await openPty(new RecordingLine(), [join(folder, 'a')]).close();
    expect(() => openPty(new RecordingLine(), [join(folder, 'a'), folder])).toThrow(folder);
    expect([readdirSync(folder), readdirSync('/proc/self/fd').length]).toEqual([[], before]);
  });

  test('running out of descriptors names the limit and the fix', (context) => {
    need(context, 'prlimit');
    const limit = (...args) => execFileSync('prlimit', [`--pid=${process.pid}`, ...args], { encoding: 'utf8' }).trim();
    const usual = limit('--nofile', '--output=SOFT', '--noheadings');
    setUp();
    limit('--nofile=200:');
    const ports = [];
    try {
      expect(() => {
        for (;;) ports.push(openPty(new RecordingLine(), []));
      }).toThrow(/out of file descriptors.*ulimit -n/);
    } finally {
      for (const port of ports) void port.close();
      limit(`--nofile=${usual}:`);
    }
  });
});
