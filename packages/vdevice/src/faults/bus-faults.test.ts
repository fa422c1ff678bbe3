import { expect, test } from 'vitest';
import { probes } from '../../test/probe.js';

const faulty = (...faults) => probes({ faults });
const bitsApart = (a, b) =>
  [...a].flatMap((_, index) => (a.charCodeAt(index) ^ b.charCodeAt(index)).toString(2).match(/1/g) ?? []).length;

test('a lost command does not run, and a count ends the fault', () => {
  const { ask, device, simulation } = faulty({ kind: 'lost-command', device: 'a', count: 1 });
  expect(ask('2hi\r1go 5\r1hi\r', 100)).toBe('2hi\n1hi\n');
  expect([device.state().axes[0].position, simulation.faults]).toEqual([0, []]);
});

test('a command whose reply is lost still runs, and only matching ones are hit', () => {
  const { ask, device } = faulty({ kind: 'lost-reply', match: 'go' });
  expect(ask('1go 5\r1hi\r', 100)).toBe('1hi\n');
  expect(device.state().axes[0].position).toBe(5);
});

test('corruption flips one bit of a reply, or of a command', () => {
  expect(bitsApart(faulty({ kind: 'corrupt-reply' }).ask('1hello\r'), '1hello\n')).toBe(1);
  const word = 'a'.repeat(50);
  expect(bitsApart(faulty({ kind: 'corrupt-command' }).ask(`1${word}\r`), `1${word}\n`)).toBe(1);
});

test('noise comes before the reply', () => {
  expect(faulty({ kind: 'noise' }).ask('1hi\r')).toMatch(/^[\x80-\xfe]{1,3}1hi\n$/);
});

test('a delay holds the reply back, even with instant timing', () => {
  const { ask, wait } = faulty({ kind: 'delay', delayMs: 300 });
  expect([ask('1hi\r', 299), wait(1)]).toEqual(['', '1hi\n']);
});

test('a split reply comes in parts with gaps between', () => {
  const { ask, wait } = faulty({ kind: 'split', delayMs: 10 });
  const first = ask('1hello\r', 9);
  expect(first.length).toBeLessThanOrEqual(4);
  expect(first + wait(100)).toBe('1hello\n');
});

test('an echoing adapter returns the command before the reply', () => {
  expect(faulty({ kind: 'echo' }).ask('1hi\r\n')).toBe('1hi\r\n1hi\n');
});

test('an unplugged adapter tells its host, carries nothing, and comes back', () => {
  const { ask, simulation } = probes();
  const plugged = [];
  simulation.bus().attach({ receive: () => undefined, setPlugged: (state) => plugged.push(state) });
  simulation.addFault({ kind: 'unplug', durationMs: 50 });
  expect([ask('1hi\r', 50), ask('1hi\r'), plugged]).toEqual(['', '1hi\n', [false, true]]);
});

test('power lost in the middle of a store keeps the old contents', () => {
  const { ask, simulation } = probes();
  ask('1store old\r', 1000);
  simulation.addFault({ kind: 'power-loss', device: 'a', match: 'store', delayMs: 500, durationMs: 100 });
  ask('1store new\r', 2000);
  expect(ask('1load\r')).toBe('1old\n');
});

test('a stuck sensor misses the carriage until the fault is cleared', () => {
  const { ask, device, simulation } = faulty({ kind: 'stuck-sensor', device: 'a', input: 'home' });
  ask('1go -6000\r', 7000);
  expect(device.state().inputs.home).toBe(0);
  simulation.clearFaults();
  expect(device.state().inputs.home).toBe(3.3);
});

test('a jam holds the carriage for its duration, and overlapping ones until the last ends', () => {
  const jam = (durationMs) => ({ kind: 'jam', device: 'a', delayMs: 100.5, durationMs });
  const { ask, device } = faulty(jam(50), jam(200));
  ask('1go 1000\r', 2000);
  expect(device.state().axes[0]).toMatchObject({ position: 1000, physical: 5800 });
});

test('the same seed gives the same run, also after a reset, and another seed another', () => {
  const lossy = (seed) => probes({ seed, faults: [{ kind: 'lost-reply', probability: 0.3 }] });
  const run = ({ ask }) => Array.from({ length: 400 }, () => ask('1hi\r') === '');
  const rig = lossy(7);
  const losses = run(rig);
  rig.simulation.reset();
  expect(run(rig)).toEqual(losses);
  expect(run(lossy(8))).not.toEqual(losses);
  expect(Math.abs(losses.filter(Boolean).length - 120)).toBeLessThan(40);
});

test.each([
  [{ kind: 'jamm' }, 'did you mean "jam"?'],
  [{ kind: 'jam' }, 'needs a device'],
  [{ kind: 'jam', device: 'a', axis: 2 }, 'no axis 2'],
  [{ kind: 'echo', device: 'a' }, 'give it a bus'],
  [{ kind: 'noise', delayMs: 1 }, 'takes no delayMs'],
  [{ kind: 'noise', probability: 2 }, 'at most 1'],
  [{ kind: 'stuck-sensor', device: 'a', input: 'hom' }, 'did you mean "home"?'],
])('%j is refused: %s', (fault, reason) => {
  expect(() => probes().simulation.addFault(fault)).toThrow(reason);
});

test('skip lets that many matching frames pass, and the others do not count', () => {
  const { ask } = faulty({ kind: 'lost-reply', match: 'hi', skip: 2, count: 1 });
  const replies = ['1hi\r', '1ho\r', '1hi\r', '1hi\r', '1hi\r'].map((command) => ask(command));
  expect(replies).toEqual(['1hi\n', '1ho\n', '1hi\n', '', '1hi\n']);
});

test('skip counts a frame that another fault of its kind has hit', () => {
  const { ask, simulation } = faulty({ kind: 'lost-reply', count: 1 });
  simulation.addFault({ kind: 'lost-reply', skip: 2, count: 1 });
  expect([1, 2, 3, 4].map(() => ask('1hi\r'))).toEqual(['', '1hi\n', '', '1hi\n']);
});

test('a lasting fault with skip waits for its command', () => {
  const { ask, device } = faulty({ kind: 'power-loss', skip: 1 });
  const powered = ['', '1hi\r', '1hi\r'].map((command) => [ask(command), device.state().powered][1]);
  expect(powered).toEqual([true, true, false]);
});
