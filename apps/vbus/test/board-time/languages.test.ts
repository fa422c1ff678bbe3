import { availableParallelism } from 'node:os';
import { connect } from '@vbus/sdk';
import { createRig } from '@vbus/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { need, PYTHON, start } from '../clients/programs.js';
import { Bench, between } from './bench.js';
import { MOVERS, source } from './programs/index.js';

const SLOW_MACHINE_MS = 240_000;
/** `/1Q` and its reply are 11 bytes of 10 bits at 9600 baud, with 5 ms between them. Then comes the sleep. */
const POLL_SECONDS = 110 / 9600 + 0.005 + 0.5;

const within3Percent = (value) => between(value * 0.97, value * 1.03);

function loadEveryCore() {
  for (let core = 0; core < Math.min(availableParallelism(), 4); core++) start('sh', ['-c', 'while :; do :; done']);
}

/** The SDK polls at its own pace. A rig inside this process, where nothing takes any time, tells how often. */
async function pollsOfSdk() {
  const rig = await createRig('ezhr17en');
  onTestFinished(() => rig.close());
  const bus = await connect(rig.port(), { replyTimeoutMs: 1000, retries: 0 });
  const axis = bus.device('ezhr17en').axis(1);
  await axis.set('V', 1000);
  let polls = 0;
  bus.on('traffic', ({ direction }) => direction === 'sent' && polls++);
  await axis.moveTo(600_000);
  return polls;
}

describe.for(['with no load of its own', 'with every core loaded'])('%s', { timeout: SLOW_MACHINE_MS }, (load) => {
  test.for(MOVERS)('$what sees a move of 600 s as in real time', async (mover, context) => {
    need(context, 'cc', ...mover.needs);
    const bench = new Bench();
    if (mover.build) await bench.build(mover.build(bench.folder));
    if (load.includes('loaded')) loadEveryCore();
    const [seconds, polls, timeoutSeconds] = await bench.numbers(mover.run(bench.folder, bench.port));
    expect(seconds).toEqual(between(599.9, 600.6));
    expect(polls).toEqual(within3Percent(mover.choosesItsPolls ? await pollsOfSdk() : 600 / POLL_SECONDS));
    expect(timeoutSeconds).toEqual(between(0.999, 1.1));
  });
});

test('polling every 50 ms gives the same traffic in every run, whatever the load', async (context) => {
  need(context, 'cc', 'python:serial');
  const bench = new Bench();
  const traffic = async () => {
    const { status, stderr } = await bench.exec([PYTHON, source('poll.py'), bench.port, '60'], ['ezhr17en', '--trace']);
    expect(status).toBe(0);
    return stderr.split('\n').filter((line) => !line.startsWith('vbus:'));
  };
  const first = await traffic();
  loadEveryCore();
  expect(await traffic()).toEqual(first);
  // The question is 5 bytes, and from 10 s on its answer is 13.
  expect(first.length / 2).toEqual(within3Percent(60 / (180 / 9600 + 0.005 + 0.05)));
});

test('a driver that sleeps too briefly fails, as it does at speed 1', async (context) => {
  need(context, 'cc', 'python:serial');
  const bench = new Bench();
  bench.write(
    'hasty.py',
    `import serial, sys, time
port = serial.Serial(sys.argv[1], timeout=5)
port.write(b"/1V1000A2000R\\r")
port.readline()
time.sleep(float(sys.argv[2]))
port.write(b"/1?0\\r")
print(int(port.readline()[4:-3]))`,
  );
  // The two frames between the move's start and the question take 17.5 ms.
  expect(await bench.numbers([PYTHON, 'hasty.py', bench.port, '0.1'])).toEqual([117]);
  expect(await bench.numbers([PYTHON, 'hasty.py', bench.port, '2'])).toEqual([2000]);
  const fast = await bench.vbus('exec', 'ezhr17en', '--speed', '100', '--', 'vbus', 'clock', 'speed', '200');
  expect(fast.stderr.match(/own sleeps and timeouts are not scaled.*--clock auto/g)).toHaveLength(1);
});
