// What board time does about all that is not on it.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { eventually, need, PYTHON, start } from '../clients/programs.js';
import { Bench, between } from './bench.js';
import { source } from './programs/index.js';

/** Real time that the outside takes. Each case has a watchdog that fails it if board time jumps meanwhile. */
const OUTSIDE_MS = 800;

beforeEach((context) => need(context, 'cc', 'python:serial'));

const python = (...args) => [PYTHON, source('cases.py'), ...args];
const atRealRate = (reason) => expect.stringMatching(new RegExp(`s went at the real rate, while \\S+ ${reason}`));

async function waiting(name) {
  const running = new Bench().begin(python(name));
  await eventually(() => expect(running.stdout + running.stderr).toContain('waiting'));
  return running;
}

describe('time runs at the real rate, and vbus says why,', () => {
  test('while a connection to a server outside is open', async () => {
    const server = createServer((socket) => {
      socket.on('error', () => undefined).write('a');
      setTimeout(() => socket.write('b'), OUTSIDE_MS);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    expect(await new Bench().exec(python('outside_server', String(server.address().port)))).toMatchObject({
      status: 0,
      stderr: atRealRate('had a connection open to something outside'),
    });
  });

  test('while the program waits for its input', async () => {
    const running = await waiting('standard_input');
    await sleep(OUTSIDE_MS);
    running.child.stdin.end('7\n');
    expect([await running.status, running.stdout]).toEqual([0, 'waiting\n7\n']);
    expect(running.stderr).toEqual(atRealRate('waited on its standard input or output'));
  });

  test('while it waits on a terminal', async (context) => {
    need(context, 'script');
    const bench = new Bench();
    const command = `vbus exec ezhr17en --clock auto -- ${python('standard_input').join(' ')}`;
    const running = bench.launch('script', '-qec', command, '/dev/null');
    await eventually(() => expect(running.stdout).toContain('waiting'));
    await sleep(OUTSIDE_MS);
    running.child.stdin.write('7\n');
    expect([await running.status, running.stdout]).toEqual([0, atRealRate('waited on a terminal')]);
  });

  test('while nobody reads its output', async () => {
    const running = new Bench().begin(python('full_output'));
    running.child.stdout.pause();
    await eventually(() => expect(running.stderr).toContain('waiting'));
    await sleep(OUTSIDE_MS);
    running.child.stdout.resume();
    expect([await running.status, running.stdout.length]).toEqual([0, 2_000_001]);
  });

  test('while a child runs without the library', async () => {
    const { status, stdout, stderr } = await new Bench().exec(python('child_without_library'));
    expect([status, Number(stdout), stderr]).toEqual([0, between(0.1, 30), atRealRate("does not use vbus's library")]);
  });

  test("during the kernel's own timeouts, in fgetc and after SO_RCVTIMEO", async () => {
    expect(await new Bench().numbers(python('real_timeouts'))).toEqual([between(0.1, 5), between(0.1, 5)]);
  });
});

test('--speed is a ceiling, and the end says how much time passed', async () => {
  const { status, stderr } = await new Bench().exec(['sleep', '50'], ['ezhr17en', '--speed', '100']);
  const [, times] = /^vbus: 50\.0 s of board time passed in [\d.]+ s of real time, ([\d.]+) times as fast\n$/.exec(
    stderr,
  );
  expect([status, Number(times)]).toEqual([0, between(0, 101)]);
});

test('Ctrl-C reaches a program that races ahead', async () => {
  const running = await waiting('interrupt');
  process.kill(-running.child.pid, 'SIGINT');
  expect(await running.status).toBe(3);
});

test('a program whose vbus is killed goes on at the real rate', async () => {
  const running = await waiting('abandoned');
  running.child.kill('SIGKILL');
  expect([await running.status, running.stdout]).toEqual(['SIGKILL', 'waiting\n1\n']);
});

test('what outlives the program goes on at the real rate', async () => {
  const { status, stdout } = await new Bench().exec(['sh', '-c', '(sleep 100.3; echo late) & sleep 100']);
  expect([status, stdout]).toEqual([0, 'late\n']);
});

test('a program that scribbles on the shared memory harms neither vbus nor a bystander', async () => {
  const bench = new Bench();
  const bystander = start('sleep', ['1000']).child;
  bench.env.BYSTANDER = String(bystander.pid);
  // The sleeper's entry is overwritten too, so it is ended from outside.
  const script = 'sleep 100000 & "$@"; status=$?; kill $!; exit $status';
  const { status, stderr } = await bench.exec([
    'sh',
    '-c',
    script,
    'sh',
    ...python('scribble', process.env.FUZZ_SEED ?? '1'),
  ]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('of board time passed')]);
  expect([bystander.exitCode, bystander.signalCode]).toEqual([null, null]);
});

describe('--clock auto exits with 2, the cause and what to use instead,', () => {
  const refused = (cause) => ({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`${cause}.*--clock manual`)),
  });

  test('for a static program', async () => {
    const bench = new Bench();
    bench.write('static.c', 'int main(void) { return 0; }');
    await bench.build(['cc', '-static', '-o', 'static', 'static.c']);
    expect(await bench.exec(['./static'])).toEqual(refused('is a static program'));
  });

  test('for a Go program', async (context) => {
    need(context, 'go');
    expect(await new Bench().exec(['go', 'version'])).toEqual(refused('is a Go program'));
  });

  test('with no library', async () => {
    const bench = new Bench();
    expect(await bench.exec(['echo', 'ran'], ['ezhr17en', '--no-preload'])).toEqual(refused('--no-preload'));
    Object.assign(bench.env, { XDG_CACHE_HOME: bench.path('cache'), CC: 'no-such-compiler' });
    expect(await bench.exec(['echo', 'ran'])).toEqual(refused('there is no C compiler'));
  });

  test('for vbus up, and inside another run', async () => {
    const bench = new Bench();
    expect(await bench.vbus('up', 'ezhr17en', '--clock', 'auto')).toEqual(refused('vbus exec RIG --clock auto'));
    const inner = ['vbus', 'exec', 'ezhr17en', '--clock', 'auto', '--', 'echo', 'ran'];
    expect(await bench.exec(inner)).toEqual(refused('on the board time of another'));
  });
});
