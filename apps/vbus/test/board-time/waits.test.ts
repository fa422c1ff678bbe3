import { beforeEach, expect, test } from 'vitest';
import { eventually, need, PYTHON } from '../clients/programs.js';
import { Bench, between } from './bench.js';
import { source } from './programs/index.js';

beforeEach((context) => need(context, 'cc', 'python:serial'));

const found = (name, rig = undefined) => new Bench().numbers([PYTHON, source('cases.py'), name], rig);
const about = (seconds) => between(seconds - 0.001, seconds + 0.05);

test('every kind of wait in the C library lasts its time on the board clock, and ends as it should', async () => {
  const bench = new Bench();
  await bench.build(['cc', '-O2', '-D_FORTIFY_SOURCE=2', '-o', 'waits', source('waits.c'), '-pthread', '-lrt']);
  const { status, stdout } = await bench.exec(['./waits']);
  const lines = stdout.trim().split('\n');
  expect({ status, count: lines.length }).toEqual({ status: 0, count: 53 });
  expect(lines.filter((line) => !/ 100\.0\d$/.test(line))).toEqual([]);
});

test('work takes its processor time, whether it computes, watches the clock or spins on a flag', async () => {
  expect(await found('computing')).toEqual([
    between(0.09, 0.12),
    between(0.001, 0.012),
    between(0.2, 0.26),
    between(1.2 * 0.97, 1.2 * 1.03),
  ]);
});

test('a loop that gives up after 2,000 looks does not see a reply that takes a second', async () => {
  expect(await found('counted_spin')).toEqual([0]);
});

test('a spin with a timeout sees a reply that comes just in time, and not one just too late', async () => {
  expect(await found('late_spin')).toEqual([1, 1, 0, 1]);
});

test('a reply has arrived when its time has come, even behind bytes that are still unread', async () => {
  expect(await found('unread')).toEqual([1]);
});

test('with VMIN, VTIME ends a read 20 s after its last byte', async () => {
  expect(await found('gap')).toEqual([7, about(20.0165)]);
});

test('tcdrain takes the second that 960 bytes take at 9600 baud', async () => {
  expect(await found('drain')).toEqual([about(1)]);
});

test("vbus's own work on opens and flushes takes no board time, even with nothing else due", async () => {
  expect(await found('reopen')).toEqual([between(0, 0.02)]);
});

test('pipelines and orphans share the clock', async () => {
  expect(await found('children')).toEqual([about(300)]);
});

test('a server inside the program is on the clock, and its small writes are not held back', async () => {
  expect(await found('inside_server')).toEqual([between(100, 100.2)]);
});

test('three buses, by an alias, TCP and RFC 2217, are polled as in real time', async () => {
  const bench = new Bench();
  const bus = (name, key) => `  - { name: ${name}, ${key}, devices: [{ model: ezhr17en, id: ${name}1 }] }\n`;
  bench.write('rig.yaml', `buses:\n${bus('a', 'timing: byte')}${bus('b', 'tcp: 0')}${bus('c', 'rfc2217: 0')}`);
  const numbers = await bench.numbers(
    [PYTHON, source('cases.py'), 'transports'],
    ['rig.yaml', '--as', '/dev/ttyUSB0=a'],
  );
  // Each round has three exchanges of 16.5 ms, and a sleep of 0.5 s.
  expect(numbers).toEqual([between(100, 100.7), between(181, 183)]);
});

test('faults strike on board time', async () => {
  expect(await found('faults')).toEqual([about(20.0165), about(30), about(7), between(107, 108.1)]);
});

test("the program's own calls take no board time, and an advance passes time for it too", async () => {
  expect(await found('control')).toEqual([
    between(0, 0.03),
    about(600),
    600,
    between(0, 0.001),
    about(0.25),
    between(700.25, 700.4),
  ]);
});

test('pytest-timeout lets a test of 50 s pass, and ends one that sleeps past its minute', async (context) => {
  need(context, 'python:pytest_timeout');
  const bench = new Bench();
  bench.write('test_slow.py', 'import time\ndef test_in_time(): time.sleep(50)\ndef test_late(): time.sleep(70)\n');
  const pytest = (method) => bench.exec([PYTHON, '-m', 'pytest', '-v', '--timeout=60', `--timeout-method=${method}`]);
  expect((await pytest('signal')).stdout).toMatch(/Timeout >60.*1 failed, 1 passed in 110\./s);
  expect(await pytest('thread')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('test_in_time PASSED'),
    stderr: expect.stringMatching(/vbus: 11[01]\.\d s of board time/),
  });
});

test('a thread that shows its wait but is held in the kernel, as a stopped one is, lets no time jump', async () => {
  const running = new Bench().begin(['sh', '-c', 'sleep 5000 & sleep 1; kill -STOP $!; echo $!; wait']);
  await eventually(() => expect(running.stdout).toContain('\n'));
  process.kill(Number(running.stdout), 'SIGKILL');
  await running.status;
  expect(Number(/vbus: ([\d,.]+) s of board time/.exec(running.stderr)[1].replace(',', ''))).toEqual(between(1, 60));
});
