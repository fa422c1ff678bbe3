import { EventEmitter } from 'node:events';
import { watchEvents } from '@vbus/control-api';
import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually } from '../../../test/clients/programs.js';
import { client } from '../../../test/command-line.js';
import { openRig, simulate, watch } from '../../../test/dashboard/reader.js';
import { LiveRig } from '../../live/live-rig.js';
import { MAX_WATCHES, Watches } from './watches.js';

const PLOT = { x: { device: 'd1', axis: 1 }, y: { device: 'd2', axis: 1 } };
const steppers = (count) =>
  Array.from({ length: count }, (_, index) => ({ id: `d${index + 1}`, model: 'ezhr17en', address: index + 1 }));

/** A stream to a reader that is only a record of what was written, on hand-stepped timers. */
function fakeReader() {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const { simulation, send } = simulate(...steppers(2));
  const watches = new Watches(new LiveRig(simulation));
  const written = [];
  const response = Object.assign(new EventEmitter(), {
    writableNeedDrain: false,
    destroy: () => response.emit('close'),
    writeHead: () => ({ flushHeaders() {} }),
    write: (text) => written.push(JSON.parse(text.split('data: ')[1])),
  });
  const open = () => {
    watches.open(response);
    watches.find(written.shift().id).choose({ device: 'd1', plot: PLOT });
  };
  const framesIn = (durationMs) => {
    vi.advanceTimersByTime(durationMs);
    return written.splice(0);
  };
  return { simulation, send, response, open, framesIn };
}

test('before a stream opens and after it closes, there is no timer and no listener', () => {
  const { simulation, response, open } = fakeReader();
  const costs = () => [
    vi.getTimerCount(),
    ...['traffic', 'note', 'stretch', 'output', 'reset'].filter((type) => simulation.events.isHeard(type)),
  ];
  expect(costs()).toEqual([0]);
  open();
  expect(costs()).toHaveLength(6);
  response.emit('close');
  expect(costs()).toEqual([0]);
});

test('a frame holds only what has changed, and a still rig sends one a second', () => {
  const { simulation, open, framesIn } = fakeReader();
  open();
  expect(Object.keys(framesIn(50)[0])).toEqual([
    'clock',
    'buses',
    'devices',
    'faults',
    'detail',
    'memory',
    'history',
    'path',
  ]);
  expect(framesIn(2000).map(Object.keys)).toEqual([['clock'], ['clock']]);
  simulation.device('d2').setPower('off');
  expect(framesIn(50)).toEqual([
    { clock: expect.anything(), devices: [{ id: 'd2', powered: false, ready: false, moving: false }] },
  ]);
});

test('nothing is written to a reader that is behind, and it then gets what it missed', () => {
  const { send, response, open, framesIn } = fakeReader();
  open();
  framesIn(50);
  response.writableNeedDrain = true;
  send('/1A1000R', 1000);
  expect(framesIn(5000)).toEqual([]);
  response.writableNeedDrain = false;
  const [{ path, log }] = framesIn(50);
  expect(path.points).toEqual([[6000, 5000, 'down']]);
  expect(log.entries.map(({ from }) => from)).toEqual(['host', 'board']);
});

test('a report that JSON cannot hold ends the stream with a note, and not the rig', () => {
  const { simulation, open, framesIn } = fakeReader();
  const notes = [];
  simulation.on('note', ({ text }) => notes.push(text));
  open();
  const device = simulation.device('d1');
  vi.spyOn(device, 'state').mockReturnValue({ ...device.state(), settings: { big: 1n } });
  expect(framesIn(1000)).toEqual([]);
  expect(notes).toEqual([expect.stringContaining('BigInt')]);
});

test('frames are just what their schema says, and the log keeps to the chosen bus', async () => {
  const rig = await openRig({
    buses: [
      { name: 'a', devices: steppers(2) },
      { name: 'b', devices: [{ model: 'gen2' }] },
    ],
  });
  const { frames, choose } = await watch(rig);
  await choose({ device: 'd1', bus: 'a', plot: PLOT });
  for (const bus of ['b', 'a']) await client(rig).call('POST', `/api/buses/${bus}/send`, { text: '/1A1000R\\r/9Q' });
  await rig.addFault({ kind: 'noise', bus: 'a' });
  await rig.advance(1000);
  await rig.reset();
  const entries = () => frames.flatMap(({ log }) => log?.entries ?? []);
  await eventually(() => expect(entries().at(-1).type).toBe('reset'));
  expect(new Set(entries().map(({ type, bus }) => `${type} ${bus}`))).toEqual(
    new Set(['traffic a', 'note a', 'reset undefined']),
  );
  expect(frames.map((frame) => watchEvents.shape.frame.parse(frame))).toEqual(frames);
});

test.each([
  [{ device: 'nobody' }, 404, 'nobody'],
  [{ bus: 'nowhere' }, 404, 'nowhere'],
  [{ plot: { ...PLOT, y: { device: 'd2', axis: 2 } } }, 404, 'd2 has no axis 2'],
  [{ plot: { ...PLOT, pen: { device: 'd1', output: 'ink' } } }, 404, 'ink'],
  [{ plot: { x: PLOT.x } }, 400, 'y'],
])('the choice %j is refused with its cause', async (choice, status, cause) => {
  const { choose } = await watch(await openRig({ buses: [{ name: 'a', devices: steppers(2) }] }));
  expect(await choose(choice)).toEqual({ status, body: { error: expect.stringContaining(cause) } });
});

test('one stream too many is refused, and closing one makes room', async () => {
  const rig = await openRig(['ezhr17en']);
  const [first] = await Promise.all(Array.from({ length: MAX_WATCHES }, () => watch(rig)));
  expect((await client(rig).call('GET', '/api/watch')).status).toBe(429);
  first.close();
  await eventually(async () => expect((await first.choose({})).status).toBe(404));
  expect((await (await watch(rig)).choose({})).status).toBe(200);
});
