import { chmodSync, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { hideMachinePorts } from '../../test/clients/machine-ports.js';
import { need, PYTHON, run, scratchFolder } from '../../test/clients/programs.js';
import { RecordingLine } from '../../test/clients/recording-line.js';
import { CACHE } from '../../test/clients/workbench.js';
import { openPty } from '../ports/pty/index.js';
import { reachVariables } from './environment.js';

beforeEach((context) => {
  need(context, 'cc', 'python:serial');
  vi.stubEnv('XDG_CACHE_HOME', CACHE);
  return () => vi.unstubAllEnvs();
});

function openEcho() {
  const path = join(scratchFolder(), 'port');
  const line = new RecordingLine();
  line.echoTo = openPty(line, [path]);
  onTestFinished(() => line.echoTo.close());
  return { path, port: line.echoTo };
}

async function setUp(...names) {
  const { path, port } = openEcho();
  const complaints = [];
  vi.stubEnv('VBUS_ADAPTERS', hideMachinePorts(scratchFolder()).VBUS_ADAPTERS);
  const aliases = names.map((name) => ({ name, bus: 'gantry', path }));
  const variables = await reachVariables(aliases, scratchFolder(), (text) => complaints.push(text));
  const env = { ...process.env, ...variables, VBUS_PORT_GANTRY: path };
  return { path, port, complaints, env, python: (code, ...args) => run(PYTHON, ['-c', code, ...args], { env }) };
}

describe('building', () => {
  let cache: string;

  beforeEach(() => {
    cache = join(scratchFolder(), 'vbus');
    vi.stubEnv('XDG_CACHE_HOME', join(cache, '..'));
  });

  test('the library is kept in a private cache, and needs no compiler afterwards', async () => {
    const first = await setUp();
    vi.stubEnv('CC', 'no-such-compiler');
    const second = await setUp();
    expect([second.complaints, second.env.LD_PRELOAD]).toEqual([[], first.env.LD_PRELOAD]);
    expect([statSync(cache).mode & 0o777, readdirSync(cache).length]).toEqual([0o700, 1]);
  });

  test('a cache that others can write to is left alone', async () => {
    mkdirSync(cache);
    chmodSync(cache, 0o777);
    expect(existsSync((await setUp()).env.LD_PRELOAD)).toBe(true);
    expect(readdirSync(cache)).toEqual([]);
  });

  test.each([
    ['no-such-compiler', 'there is no C compiler'],
    ['false', 'the C compiler false failed'],
  ])('with CC=%s it says that %s, and preloads nothing', async (compiler, cause) => {
    vi.stubEnv('CC', compiler);
    const { complaints, env } = await setUp();
    expect(complaints).toEqual([expect.stringContaining(cause)]);
    expect([env.LD_PRELOAD, readdirSync(cache)]).toEqual([undefined, []]);
  });

  test("the user's own preloaded library stays first", async () => {
    vi.stubEnv('LD_PRELOAD', 'libm.so.6');
    expect((await setUp()).env.LD_PRELOAD).toMatch(/^libm\.so\.6:\/.*\.so$/);
  });
});

describe('aliases', () => {
  const LIST = 'from serial.tools.list_ports import comports; print(*[port.device for port in comports()])';

  test.each(['/dev/ttyUSB77', '/dev/serial/by-id/usb-stage', '/dev/serial', 'COM9'])(
    '%s leads to the bus',
    async (name) => {
      const existed = existsSync(name);
      const { python } = await setUp(name);
      const ask = "import serial, sys; port = serial.Serial(sys.argv[1]); port.write(b'hi'); print(port.read(2))";
      expect(await python(ask, name)).toMatchObject({ stdout: "b'HI'\n" });
      expect(existsSync(name)).toBe(existed);
    },
  );

  test("pyserial's list has the name once, and only while the port is plugged in", async () => {
    const { port, python } = await setUp('/dev/ttyUSB77', '/dev/ttyACM77');
    expect((await python(LIST)).stdout.match(/\S+77/g)).toEqual(['/dev/ttyUSB77', '/dev/ttyACM77']);
    port.setPlugged(false);
    expect(await python(LIST)).toMatchObject({ status: 0, stdout: expect.not.stringContaining('77') });
  });

  test("a redirection to an unplugged port fails, and makes no file in the link's place", async () => {
    const { env, path, port } = await setUp('/dev/ttyUSB77');
    port.setPlugged(false);
    expect((await run('sh', ['-c', 'echo x > /dev/ttyUSB77'], { env })).status).not.toBe(0);
    expect(existsSync(path)).toBe(false);
  });
});
