import { sampleSegment } from '@vbus/core-motion';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defineRig } from '../rig/source.js';
import { Simulation } from '../simulation.js';
import { bytesOf, escapeBytes } from '../text/bytes.js';
import { JOURNAL_LIMITS } from './journal.js';
import { JournalReader } from './reader.js';
import { Tape } from './tape.js';
import { TrafficTape } from './traffic-tape.js';

function bench(devices, { timing = 'instant', wires = undefined } = {}) {
  const rig = defineRig({ buses: [{ name: 'bus', timing, devices }], wires }).resolve();
  const simulation = new Simulation(rig, { journal: 'usual' });
  const send = (line, waitMs = 0) => {
    simulation.bus().write(bytesOf(`${line}\r`));
    simulation.clock.advance(waitMs);
  };
  const read = (from = undefined) => new JournalReader(simulation.journal, from).take();
  return { simulation, journal: simulation.journal, send, read };
}

const stepper = (keys = {}) => bench([{ id: 'x', model: 'ezhr17en', ...keys }]);

function framesOf({ texts, picks, pausesUs }) {
  let [timeUs, used] = [0, 0];
  return picks.map((pick, index) => {
    timeUs += pausesUs[index];
    return { timeUs, ...texts[pick === 0 ? used++ : pick - 1] };
  });
}

const placeAt = (motion, device, timeMs, axis = 1) =>
  sampleSegment(motion.findLast(([id, n, { startMs }]) => id === device && n === axis && startMs <= timeMs)[2], timeMs);

test.each([
  ['ezhr17en', ['/1?0', '/1?0', '/1A100R', '/2Q', 'nonsense']],
  ['kta290', ['@1 PSTT', '@1 RMOV 5', '@1 STAT']],
  ['gen2', ['read current_1', 'write target_1 50', 'help']],
])('traffic of the %s reads later as it was heard at the time', (model, lines) => {
  const { simulation, send, read } = bench([{ id: 'x', model }], { timing: 'frame' });
  const heard = [];
  simulation.on('traffic', ({ timeMs, device, bytes, meaning }) => {
    if (bytes.length < 256) heard.push([timeMs * 1000, device, escapeBytes(bytes), meaning]);
  });
  for (const line of lines) send(line, 1000);
  const kept = framesOf(read().traffic).map(({ timeUs, device, bytes, meaning }) => [timeUs, device, bytes, meaning]);
  expect(heard.length).toBeGreaterThan(lines.length);
  expect(kept.slice(0, heard.length)).toEqual(
    heard.map(([timeUs, ...rest]) => [expect.closeTo(timeUs + 0.5, -0.01), ...rest]),
  );
});

test.each([
  ['a trapezoid that a stop holds', { model: 'ezhr17en', axes: [{ stops: [0, 9000] }] }, '/1V5000L1A8000A0R'],
  ['an endless run', { model: 'ezhr17en' }, '/1V700P0R'],
  ['an S-curve', { model: 'ezhr17en' }, '/1aj5L2V9000A9000R'],
  ['backlash', { model: 'ezhr17en', axes: [{ backlash: 300, reversed: true }] }, '/1V2000A2000A500R'],
  ['an arc', { model: 'ezquad-servo' }, '/1aaW3000aaI0aaA2000aaC1024R'],
  ['a servo that lags', { model: 'ezquad-servo', axes: [{ motor: { maxRpm: 30 } }] }, '/1V9000A3000R'],
  ["a KTA-290's ramp", { model: 'kta290' }, '@1 RMOV 300'],
  ['a lens that starts parked', { model: 'gen2', axes: [{ start: 700 }] }, 'write target_1 9000'],
])('%s, saved as JSON, is where the carriage was', (_, device, line) => {
  const { simulation, send, read } = bench([{ id: 'x', ...device }]);
  send(line);
  const states = Array.from({ length: 50 }, () => {
    simulation.clock.advance(77);
    return [simulation.clock.nowMs, simulation.device('x').state().axes[0]];
  });
  const { motion } = JSON.parse(JSON.stringify(read()));
  expect(new Set(states.map(([, { physical }]) => physical)).size).toBeGreaterThan(3);
  for (const [timeMs, { position, physical }] of states) {
    const kept = placeAt(motion, 'x', timeMs);
    // The state counts whole steps, and a segment has what lies between them.
    expect(Math.abs(kept.position - position)).toBeLessThanOrEqual(1);
    expect(Math.abs(kept.physical - physical)).toBeLessThanOrEqual(1);
  }
});

test('pins are kept with the time of each change, and a reset puts them and the carriage back a microsecond later', () => {
  const { simulation, send, read } = stepper();
  const device = simulation.device('x');
  send('/1M100J1A500R', 200);
  device.setInputs({ switch1: 1.5 });
  device.setJammed(1, true);
  simulation.clock.advance(100);
  simulation.reset();
  const { pins, motion } = read();
  expect(pins.map(({ timeMs, name, value }) => [timeMs, name, value])).toEqual([
    [100, 'driver1', 1],
    [200, 'switch1', 1.5],
    [200, '1', 1],
    [300.001, 'switch1', 3.3],
    [300.001, 'driver1', 0],
    [300.001, '1', 0],
  ]);
  // 6144 of 16368, at 3.3 V.
  expect(pins[1].threshold).toBeCloseTo(1.239, 3);
  expect([300, 300.001].map((timeMs) => placeAt(motion, 'x', timeMs).physical)).toEqual([5500, 5000]);
});

test('an input that follows a carriage is kept as its curve, until the user takes it over at the same level', () => {
  const points = [
    [5000, 0],
    [6000, 3],
  ];
  const wires = [{ from: 'x.axis1', to: 'x.opto2', points }];
  const { simulation, send, read } = bench([{ id: 'x', model: 'ezhr17en' }], { wires });
  send('/1A1000A0R', 500);
  simulation.device('x').setInputs({ opto2: 'low' });
  expect(read().pins.map(({ timeMs, value, follows }) => [timeMs, follows ?? value])).toEqual([
    [0, { device: 'x', axis: 1, points }],
    [500, 0],
  ]);
});

test('past the limit the oldest motion goes, and an axis that has rested since is still in its place', () => {
  const { simulation, send, read } = bench(
    [1, 2].map((address) => ({ id: `b${address}`, model: 'ezhr17en', address })),
  );
  send('/1A123R', 100);
  send('/2gP1D1G0R', 30_000);
  const { motion, gaps } = read();
  expect(motion.length).toBeLessThanOrEqual(JOURNAL_LIMITS.usual.motion + 2);
  expect(gaps).toEqual([{ of: 'motion', count: expect.any(Number), untilMs: motion[2][2].startMs }]);
  expect(placeAt(motion, 'b1', simulation.clock.nowMs).physical).toBe(5123);
});

test('a flood of notes leaves the first of each kind, and says how many went', () => {
  const { send, read } = stepper();
  send('/1zzz?R');
  for (let count = 0; count < 3000; count++) send('/2Q');
  const { events, gaps } = read();
  expect(events.slice(0, 2).map(({ id }) => id)).toEqual([1, 2]);
  expect(events.length + gaps.find(({ of }) => of === 'notes').count).toBe(3001);
});

test('a limit on bytes counts equal frames once, and what it leaves out is a gap', () => {
  const { journal, send } = stepper();
  for (const line of ['/1z1R', '/1z2R', '/1Q', '/1Q', '/1Q']) send(line, 10);
  // A poll has 4 bytes and its reply 7, as has the reply to the 6 bytes of each setting.
  const { traffic, gaps } = new JournalReader(journal).limitTraffic(4 + 7 + 7 + 6).take();
  expect(framesOf(traffic)[0].bytes).toBe('/1z2R\\r');
  expect([traffic.picks.length, gaps]).toEqual([8, [{ of: 'traffic', count: 2, untilMs: 10 }]]);
});

test('the first error of a kind is spared, even after an info of that kind', () => {
  const { simulation, send, read } = stepper({ axes: [{ stops: [0, 6000] }] });
  const fault = simulation.addFault({ kind: 'stuck-sensor', device: 'x', input: 'opto1', value: 'low' });
  send('/1Z9000R', 60_000);
  simulation.clearFaults(fault.id);
  simulation.reset();
  send('/1A9000R', 1000);
  simulation.journal.mark('next');
  for (let count = 0; count < 3000; count++) send('/2Q');
  const stops = read().events.filter(({ kind }) => kind === 'hard-stop');
  expect(stops.map(({ level }) => level)).toEqual(['info', 'error']);
});

test('read from a mark, it has the state at the mark and none of the traffic before', () => {
  const { journal, send, read } = stepper();
  send('/1J1A700R', 1000);
  const { id } = journal.mark('second');
  send('/1?0');
  const { traffic, motion, pins, events } = read(journal.findMark(id).place);
  expect(framesOf(traffic).map(({ bytes }) => bytes)).toEqual(['/1?0\\r', '\\xff/0`700\\x03\\r\\n']);
  // 700 steps at 6,103,515 steps/s/s take 21.4 ms.
  expect(motion).toEqual([['x', 1, expect.anything(), expect.closeTo(21.4, 1)]]);
  expect(placeAt(motion, 'x', 1000).position).toBe(700);
  expect(pins).toMatchObject([{ name: 'driver1', value: 1 }]);
  expect(events).toMatchObject([{ type: 'mark', label: 'second', timeMs: 1000 }]);
});

test('read in parts, nothing is missed or doubled, and no note overtakes its traffic', () => {
  const { journal, send, read } = stepper();
  for (const line of ['/1A5R', '/2Q', '/1?0', '/3Q', '/1A0R']) send(line, 10);
  const reader = new JournalReader(journal);
  const parts = Array.from({ length: 12 }, () => reader.take(1));
  expect(parts.flatMap(({ traffic }) => (traffic ? framesOf(traffic) : []))).toEqual(framesOf(read().traffic));
  expect(parts.flatMap(({ motion = [] }) => motion)).toEqual(read().motion);
  expect(parts.flatMap(({ events, traffic }) => (events ? traffic.texts[0].bytes : []))).toEqual(['/2Q\\r', '/3Q\\r']);
});

test('whatever is dropped, the state before a row is the last row of each channel', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(5), { minLength: 1, maxLength: 80, size: 'max' }), fc.nat(), (channels, pick) => {
      const tape = new Tape(2, 16, true);
      for (const [row, channel] of channels.entries()) tape.append(row, channel);
      const end = tape.first + (pick % (tape.end - tape.first + 1));
      const expected = new Map(channels.slice(0, end).map((channel, row) => [channel, row]));
      expect(new Map(tape.stateBefore(end).map(({ cells }) => [cells[1], cells[0]]))).toEqual(expected);
    }),
  );
});

test('whatever the sizes of frames, those that are kept are the newest bytes, whole', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ minLength: 1, maxLength: 700, size: 'max' }), { maxLength: 20 }), (frames) => {
      const tape = new TrafficTape(64);
      for (const frame of frames) tape.add(0, 0, frame, frame);
      const rows = Array.from({ length: tape.end - tape.first }, (_, index) => tape.frame(tape.first + index));
      const [kept, all] = [rows.map(({ bytes }) => bytes), frames].map((list) => Buffer.concat(list));
      expect(all.subarray(all.length - kept.length).equals(kept)).toBe(true);
      expect(kept.length > 0).toBe(frames.length > 0);
    }),
  );
});
