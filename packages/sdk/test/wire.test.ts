import { Duplex } from 'node:stream';
import { ConnectionError, connect, NoReplyError } from '@vbus/sdk';
import { describe, expect, test } from 'vitest';
import { failure, MODELS } from './behaviour.js';
import { bench } from './bench.js';

/** A stream that answers each write with the next of these texts, a byte at a time, and then with the last. */
function scripted(...replies) {
  return new Duplex({
    read() {},
    write(_bytes, _encoding, done) {
      for (const byte of Buffer.from(replies.length > 1 ? replies.shift() : replies[0], 'latin1'))
        this.push(Buffer.of(byte));
      done();
    },
  });
}

test.each([
  ['the usual reply', '\xff/0`11\x03\r\n'],
  ['a reply with no FF', '/0`11\x03\r\n'],
  ['a reply with an FF at its end too', '\xff/0`11\x03\r\n\xff'],
  ['a reply after noise', '\x00/\x9c0\xff/0`11\x03\r\n'],
  ['a reply after noise that looks like its start', '/0\xff/0`11\x03\r\n'],
  ['a reply after an echo', '/1?0\r\xff/0`11\x03\r\n'],
])('%s is read', async (_, reply) => {
  const bus = await connect(scripted(reply));
  expect(await bus.device('ezhr17en').axis(1).position()).toBe(11);
});

test('a position with a flipped bit is outvoted', async () => {
  const bus = await connect(scripted('\xff/0`9500\x03\r\n', '\xff/0`1500\x03\r\n'));
  expect(await bus.device('ezhr17en').axis(1).position()).toBe(1500);
});

test.each([
  ['kta290', '#01 5\xb00\r\n', '#01 50\xb0\r\n', '#01 500\r\n'],
  ['gen2', ...['5\xb00', '50\xb0', '500'].map((value) => `read current_1\r\n${value}\r\n$ `)],
])('a %s position with a digit turned to noise is not read without it', async (model, first, second, whole) => {
  const replies = model === 'kta290' ? [first, '#01 0 0 0 0 0\r\n', second, '#01 0 0 0 0 0\r\n'] : [first, second];
  const bus = await connect(scripted(...replies, whole));
  expect(await bus.device(model).axis(1).position()).toBe(500);
});

test('a board of another model is told from its replies', async () => {
  const bus = await connect(scripted('\xff/0`5\x03\r\n'));
  await expect(bus.device('ez4axis').axis(1).position()).rejects.toMatchObject({ name: 'ReplyError', command: '?aA' });
});

describe.each(MODELS)('%s', (model) => {
  const MOVE = { kta290: 'AMOV', gen2: 'write target', pmc005b3: 'B1', pmc005b4: 'B1' }[model] ?? 'A1';

  test.each(['lost-reply', 'lost-command'])('a move whose command meets a %s is made once', async (kind) => {
    const { bus, rig, physical } = await bench(model);
    const before = physical();
    rig.addFault({ kind, match: MOVE, count: 2 });
    await bus.device(model).axis(1).moveBy(1000);
    expect(physical() - before).toBe(1000);
    expect(rig.notes.some(({ text }) => text.includes(kind))).toBe(true);
  });

  test.each([300, 900, 2500])('a reply that is %i ms late is not taken for the next one', async (delayMs) => {
    const { bus, rig } = await bench(model);
    const axis = bus.device(model).axis(1);
    await axis.setSpeed(4321);
    await axis.moveTo(77);
    rig.addFault({ kind: 'delay', delayMs, count: 1 });
    const answers = await Promise.all([axis.position(), axis.speed(), axis.position(), axis.speed()]);
    expect(answers).toEqual([77, 4321, 77, 4321]);
  });

  test('a board whose every reply is late is still driven', async () => {
    const { bus, rig } = await bench(model);
    rig.addFault({ kind: 'delay', delayMs: 600 });
    await bus.device(model).axis(1).moveBy(100);
    expect(await bus.device(model).axis(1).position()).toBe(100);
  });

  test('a move rejects within seconds of a power cut, and the board can be used once it is back', async () => {
    const { bus, rig } = await bench(model);
    const axis = bus.device(model).axis(1);
    await axis.setSpeed(1000);
    rig.addFault({ kind: 'power-loss', delayMs: 1000 });
    const error = await failure(axis.moveTo(20_000));
    expect(error).toMatchObject({ name: 'MoveError', reason: 'no-reply', cause: expect.any(NoReplyError) });
    expect(rig.clock.nowMs()).toBeLessThan(6000);
    rig.clearFaults();
    await axis.moveTo(10);
  });

  test('a move is not sent again to a board that has restarted before it could answer', async () => {
    const { bus, rig } = await bench(model);
    const axis = bus.device(model).axis(1);
    await axis.moveTo(500);
    rig.addFault({ kind: 'power-loss', match: MOVE, count: 1, durationMs: 300 });
    expect(await failure(axis.moveBy(500))).toMatchObject({ reason: 'power-loss' });
  });

  test('a stop overtakes the queue, and a move that it overtook is never sent', async () => {
    const { bus, sent, physical } = await bench(model);
    const axis = bus.device(model).axis(1);
    const before = physical();
    const calls = [failure(axis.moveTo(1000)), ...Array.from({ length: 10 }, () => axis.position())];
    await axis.stop();
    expect((await Promise.all(calls))[0]).toMatchObject({ reason: 'stopped' });
    expect(sent.findIndex((text) => /^\/1T|STOP|limit_1 2/.test(text))).toBeLessThanOrEqual(1);
    expect(physical()).toBe(before);
  });

  test('a lost port rejects everything that is pending, and all that comes later', async () => {
    const { bus, rig } = await bench(model);
    const axis = bus.device(model).axis(1);
    const heard = [];
    bus.on('disconnect', (error) => heard.push(error));
    rig.addFault({ kind: 'unplug', delayMs: 3 });
    const errors = await Promise.all([axis.moveTo(20_000), axis.position(), axis.speed()].map(failure));
    for (const error of [...errors, await failure(axis.position())]) expect(error).toBeInstanceOf(ConnectionError);
    expect([heard.length, bus.isOpen]).toEqual([1, false]);
  });
});

test('silence is reported with the address, the command and the bytes', async () => {
  const { bus } = await bench('ezhr17en');
  const error = await failure(bus.device('ezhr17en', { address: 2 }).axis(1).position());
  expect(error).toBeInstanceOf(NoReplyError);
  expect(error).toMatchObject({ address: 2, command: '?0', sent: expect.any(Uint8Array) });
  expect(error.message).toMatch(/ezhr17en@2 gave no reply.*power, cable, address and baud rate/);
});

test("one board's late reply is not taken for another's", async () => {
  const { bus, rig } = await bench([1, 2].map((address) => ({ model: 'ezhr17en', address })));
  const [x, y] = [1, 2].map((address) => bus.device('ezhr17en', { address }));
  await y.axis(1).setPosition(222);
  rig.addFault({ kind: 'delay', device: 'bus-1', delayMs: 240, count: 1 });
  rig.addFault({ kind: 'delay', device: 'bus-2', delayMs: 100 });
  const replies = await Promise.all([x.command('?0'), y.command('?0')]);
  expect(replies.map(({ data }) => data)).toEqual(['0', '222']);
});

test('a board that is absent does not starve one that is there', async () => {
  const { bus } = await bench('ezhr17en');
  const absent = failure(bus.device('ezhr17en', { address: 2 }).axis(1).position());
  await bus.device('ezhr17en').axis(1).moveTo(500);
  expect(await absent).toBeInstanceOf(NoReplyError);
});

test.each([
  ['ezhr17en', 'P100R', 'lost-command', 0],
  ['kta290', 'RMOV 100', 'lost-reply', 100],
  ['gen2', 'write increment_1 100', 'lost-reply', 100],
])('a raw relative move to a %s is sent once, and is in doubt without a reply', async (model, text, kind, steps) => {
  const { bus, rig, sent } = await bench(model);
  rig.addFault({ kind, match: text });
  await expect(bus.device(model).command(text)).rejects.toThrow('may or may not have run');
  await rig.advance(10_000);
  expect(sent.filter((line) => line.includes(text))).toHaveLength(1);
  expect(rig.device().state().axes[0].position).toBe(steps);
});

test.each(['lost-reply', 'lost-command', 'corrupt-command'])(
  'OEM framing repeats a relative move after a %s',
  async (kind) => {
    const { bus, rig, sent, physical } = await bench('ezhr17en');
    rig.addFault({ kind, match: 'P100', count: 2 });
    await bus.device('ezhr17en', { framing: 'oem' }).run((p) => p.moveBy(100));
    expect(physical()).toBe(5100);
    const sequenceBytes = sent.filter((line) => line.includes('P100')).map((line) => line.charCodeAt(2));
    expect(sequenceBytes.slice(1)).toEqual([sequenceBytes[0] + 8, sequenceBytes[0] + 8]);
  },
);

test.each(['ezhr17en', 'ez4axis', 'pmc005b3', 'gen2'])(
  'a %s ends in place when its move is damaged on the wire',
  async (model) => {
    for (let seed = 1; seed <= 40; seed++) {
      const { bus, rig } = await bench(model, { seed });
      rig.addFault({ kind: 'corrupt-command', match: '1234', count: 1 });
      await bus.device(model).axis(1).moveTo(1234);
      expect(rig.device().state().axes[0].position, `seed ${seed}`).toBe(1234);
    }
  },
);

test('pings are raised as events, and are not taken for the position', async () => {
  const { bus } = await bench('ezhr17en');
  const device = bus.device('ezhr17en');
  const pings = new Set();
  bus.on('ping', (value) => pings.add(value));
  await device.axis(1).setPosition(42);
  await device.store(1, (p) => p.forever((lap) => lap.ping(3333).wait(12)));
  await device.runStored(1, { wait: false });
  for (let count = 0; count < 20; count++) expect(await device.axis(1).position()).toBe(42);
  await device.stop();
  expect([...pings]).toEqual([3333]);
});

test('a position that equals a ping can still be read', async () => {
  const { bus } = await bench('ezhr17en');
  const device = bus.device('ezhr17en');
  await device.run((p) => p.ping(0).waitUntil({ input: 1, is: 'low' }), { wait: false });
  expect(await device.axis(1).position()).toBe(0);
});

test('a bad operand is charged to its own string, and not to the next call', async () => {
  const { bus } = await bench('ezhr17en');
  const device = bus.device('ezhr17en');
  await expect(device.command('m101R')).rejects.toMatchObject({ name: 'CommandError', code: 3, command: 'm101R' });
  await expect(device.command('qR')).rejects.toMatchObject({ code: 2, address: 1, command: 'qR' });
  const late = new Promise((resolve) => bus.on('lateError', resolve));
  await device.command('M500m101R');
  await device.axis(1).waitUntilIdle();
  expect(await late).toMatchObject({ code: 3, command: 'M500m101R' });
});

test('nothing is sent to a board in the deaf second after a store', async () => {
  const { bus, rig } = await bench('ezhr17en');
  const device = bus.device('ezhr17en');
  const stored = device.store(3, (p) => p.moveTo(7));
  await rig.advance(300);
  await Promise.all([device.axis(1).position(), stored]);
  await device.runStored(3);
  expect(await device.axis(1).position()).toBe(7);
  expect(rig.notes).toEqual([]);
});

test('closing a bus ends its waits', async () => {
  const { bus, rig } = await bench('kta290');
  const outcome = failure(bus.device('kta290').axis(1).moveTo(50_000));
  await rig.advance(1000);
  await bus[Symbol.asyncDispose]();
  expect((await outcome).message).toContain('is closed');
});
