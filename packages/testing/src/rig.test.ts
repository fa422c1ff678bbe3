import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ReadlineParser, SerialPort } from 'serialport';
import { describe, expect, test } from 'vitest';
import { createRig } from './rig.js';
import { rigTest } from './vitest.js';

const ask = async (port, text) => {
  port.write(text);
  return (await once(port, 'data'))[0].toString('latin1');
};
const positionOf = (rig) => rig.device().state().axes[0].position;

test('a port that is opened with 7 data bits and even parity gets no reply, and a note says why', async () => {
  using rig = createRig('ezhr17en');
  const port = await rig.binding.open({ path: 'any', baudRate: 9600, dataBits: 7, parity: 'even' });
  const heard = [];
  port.read(Buffer.alloc(64), 0, 64).then(
    (read) => heard.push(read),
    () => undefined,
  );
  await port.write(Buffer.from('/1?0\r'));
  await rig.advance(200);
  expect([heard, rig.notes.map(({ kind }) => kind)]).toEqual([[], ['framing-mismatch']]);
});

test('a ten-minute move ends while its host waits for the announcement', async () => {
  using rig = createRig('kta290');
  const port = rig.port();
  expect(await ask(port, '@1 SAMV 600000 1000 1000 1\r\n')).toBe('#01\r\n');
  expect(`${(await once(port, 'data'))[0]}`).toBe('!01\r\n');
  expect(rig.clock.nowMs() / 1000).toBeCloseTo(600, 1);
});

test('a host that answers a reply at once does so at the board time of that reply', async () => {
  using rig = createRig('ezhr17en');
  const port = rig.port();
  await ask(port, '/1V1000P600000R\r');
  // The 7 bytes of reply and 5 of query take 12.5 ms, and the reply delay 5.
  expect(await ask(port, '/1?0\r')).toMatch(/@1[678]\b/);
});

test('with the timers on board time, code that sleeps sees what it would see on the bench', async () => {
  const realSetTimeout = setTimeout;
  const rig = createRig('kta290', { timers: true });
  const port = rig.port();
  await ask(port, '@1 SAMV 600000 1000 1000 1\r\n');
  const [startMs, startDate] = [performance.now(), new Date()];
  let ticks = 0;
  const interval = setInterval(() => ticks++, 1000);
  clearTimeout(Number(setTimeout(() => ticks--, 5)));
  await new Promise((resolve) => setTimeout(resolve, 60_500));
  clearInterval(interval);
  await sleep(60_000);
  await expect(sleep(10, 0, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
  expect(ticks).toBe(60);
  expect(positionOf(rig) / 1000).toBeCloseTo(120.5, 1);
  expect(performance.now() - startMs).toBeCloseTo(120_500);
  expect(Date.now() - startDate.getTime()).toBeCloseTo(120_500, -1);
  expect(() => createRig('gen2', { timers: true })).toThrow('another rig has the timers');
  rig.close();
  expect(setTimeout).toBe(realSetTimeout);
});

test('a manual clock moves only as far as it is advanced', async () => {
  using rig = createRig('kta290', { time: 'manual' });
  const port = rig.port();
  port.write('@1 SAMV 5000 1000 1000 1\r\n');
  await sleep(5);
  expect([rig.clock.nowMs(), port.read()]).toEqual([0, null]);
  await rig.advance(2000);
  expect([rig.clock.nowMs(), `${port.read()}`]).toEqual([2000, '#01\r\n']);
  // The command's 26 bytes take 4.5 ms.
  expect(positionOf(rig)).toBeCloseTo(1995.5, -0.3);
  await expect(rig.advance(-1)).rejects.toThrow('0 ms or more');
});

test('a real clock takes real time', async () => {
  using rig = createRig('ezhr17en', { time: 'real' });
  const startMs = performance.now();
  expect(await ask(rig.port(), '/1?0\r')).toBe('\xff/0`0\x03\r\n');
  await rig.advance(30);
  expect(performance.now() - startMs).toBeGreaterThan(30);
});

test('a reset clears the rig, and keeps its ports and the waits under way', async () => {
  using rig = createRig('ezhr17en');
  const port = rig.port();
  await ask(port, '/1z500R\r');
  await ask(port, '/1qR\r');
  expect(rig.notes).toHaveLength(1);
  rig.addFault({ kind: 'lost-reply' });
  const waiting = rig.advance(100);
  rig.reset();
  await waiting;
  expect([rig.notes, await ask(port, '/1?0\r')]).toEqual([[], '\xff/0`0\x03\r\n']);
});

test('a port at the wrong rate is not heard, and a note says so', async () => {
  using rig = createRig('kta290');
  const port = rig.port('kta290', { baudRate: 9600 });
  port.write('@1 STAT\r\n');
  await rig.advance(100);
  expect(rig.notes[0].text).toMatch(/9600.*57600/);
  port.update({ baudRate: 57_600 });
  expect(await ask(port, '@1 STAT\r\n')).toBe('#01 0\r\n');
});

test('a bad rig, bus or device is named', () => {
  expect(() => createRig('ezhr17')).toThrow('ezhr17en');
  expect(() => createRig('gen2', { time: 'fast' })).toThrow('fast');
  using rig = createRig('ezhr17en@1,2 gen2');
  expect(() => rig.port()).toThrow('say which bus');
  expect(() => rig.device()).toThrow('say which device');
  rig.close();
  expect(() => rig.port('gen2')).toThrow('the rig is closed');
});

describe('serialport', () => {
  const open = (options) =>
    new Promise((resolve, reject) => {
      const port = new SerialPort({ baudRate: 57_600, ...options }, (error) => (error ? reject(error) : resolve(port)));
    });

  test('code that names no binding opens and lists the rig, until it is closed', async () => {
    const before = [SerialPort.binding.open, SerialPort.list];
    const rig = createRig('kta290 gen2', { serialport: SerialPort, paths: { '/virtual/card': 'kta290' } });
    expect(await SerialPort.list()).toMatchObject([{ path: '/virtual/card' }]);
    const port = await open({ path: '/virtual/card' });
    const lines = port.pipe(new ReadlineParser({ delimiter: '\r\n' }));
    port.write('@2 RACC\r\n');
    await new Promise((resolve) => port.drain(resolve));
    expect(await once(lines, 'data')).toEqual(['#02 10 1 1000']);
    await expect(open({ path: '/virtual/card' })).rejects.toThrow('Cannot lock');
    await expect(open({ path: '/virtual/other' })).rejects.toThrow('No such file');
    rig.close();
    expect([SerialPort.binding.open, SerialPort.list]).toEqual(before);
  });

  test('an unplugged adapter disconnects the port, which opens again once it is back', async () => {
    using rig = createRig('kta290');
    const options = { path: 'card', binding: rig.binding };
    const port = (await open(options)).resume();
    rig.addFault({ kind: 'unplug' });
    expect(await once(port, 'close')).toMatchObject([{ disconnected: true }]);
    await expect(open(options)).rejects.toThrow('unplugged');
    rig.clearFaults();
    expect(await ask(await open(options), '@1 STAT\r\n')).toBe('#01 0\r\n');
  });
});

describe('the vitest fixture', () => {
  const withRig = rigTest('ezhr17en');

  withRig.for([1, 2])('gives test %i a fresh rig', async (_, { rig }) => {
    expect([rig.clock.nowMs(), positionOf(rig)]).toEqual([0, 0]);
    await ask(rig.port(), '/1z500R\r');
    expect(positionOf(rig)).toBe(500);
  });
});
