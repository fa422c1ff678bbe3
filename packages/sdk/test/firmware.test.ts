import { Duplex } from 'node:stream';
import { connect } from '@vbus/sdk';
import { createRig } from '@vbus/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure } from './behaviour.js';
import { bench } from './bench.js';

// Real firmware may differ from vbus wherever the manuals leave room, and the SDK must work with either.

const DT_MODELS = ['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b3'];
const READY = 0x20;

/** The SDK on a board whose replies pass through `rewrite(reply, command)`, both as text. */
async function variant(model, rewrite) {
  const rig = createRig(model);
  onTestFinished(() => rig.close());
  const port = rig.port();
  const sent: string[] = [];
  const stream = new Duplex({
    read() {},
    write(bytes, _encoding, done) {
      sent.push(bytes.toString('latin1'));
      port.write(bytes, done);
    },
  });
  port.on('data', (bytes) => stream.push(Buffer.from(rewrite(bytes.toString('latin1'), sent.at(-1)), 'latin1')));
  const device = (await connect(stream, { clock: port[Symbol.for('vbus.clock')] })).device(model);
  return { rig, sent, device, axis: device.axis(1) };
}

/** A DT reply is FF, "/0", the status, the data and then ETX. */
const statusOf = (reply) => reply.charCodeAt(3);
const withStatus = (reply, status) => reply.slice(0, 3) + String.fromCharCode(status) + reply.slice(4);
const withoutData = (reply) => reply.slice(0, 4) + reply.slice(reply.lastIndexOf('\x03'));
const forgetful = (reply, command) => (command === '/1$\r' && statusOf(reply) & READY ? withoutData(reply) : reply);

describe.each(DT_MODELS)('a %s whose $ is empty once it is idle', (model) => {
  test('homes and moves', async () => {
    const { axis } = await variant(model, forgetful);
    await axis.home();
    await axis.moveTo(10_000);
    await axis.moveBy(-500);
    await axis.moveBy(1);
    expect(await axis.position()).toBe(9501);
  });

  test('is given each setting and stored program once', async () => {
    const { axis, device, sent } = await variant(model, forgetful);
    await axis.setSpeed(4321);
    await device.store(1, (p) => p.moveTo(77));
    await device.runStored(1);
    expect([await axis.speed(), await axis.position()]).toEqual([4321, 77]);
    expect(sent.filter((text) => /V4321|s1/.test(text))).toHaveLength(2);
  });

  test('still rejects a move that a restart cuts short', async () => {
    const { axis, rig } = await variant(model, forgetful);
    rig.clock.after(1000, () => rig.device().setPower('cycle'));
    expect(await failure(axis.moveTo(10_000_000))).toMatchObject({ name: 'MoveError', positionSteps: 0 });
  });
});

test('a board whose $ gives nothing, as for a string that it cannot read, still moves', async () => {
  const { axis } = await variant('ezquad-servo', (reply, command) =>
    command === '/1$\r' ? withoutData(reply) : reply,
  );
  await axis.moveTo(1000);
  expect(await axis.position()).toBe(1000);
});

test('a board whose $ is empty once it is idle still reports a failed home', async () => {
  const { axis } = await variant('ezhr17en', forgetful);
  expect(await failure(axis.home({ maxTravel: 2000 }))).toMatchObject({ reason: 'home-not-found' });
});

test.each([
  ['0x40 when ready, as in its example', (status) => status & ~READY],
  ['no stall bits, as in its table', (status) => status & ~0x40],
])("a PMC005 with the manual's status of %s homes, moves and runs programs", async (_, recode) => {
  const { axis, device } = await variant('pmc005b3', (reply, command) =>
    withStatus(forgetful(reply, command), recode(statusOf(reply))),
  );
  await axis.home();
  await axis.moveTo(1000);
  await device.run((p) => p.wait(500).moveBy(234));
  expect([await axis.position(), await axis.isMoving()]).toEqual([1234, false]);
});

test('a PMC005 homes with an upper limit input that is unconnected, and so pulled high', async () => {
  const { bus, rig, physical } = await bench('pmc005b3');
  const axis = bus.device('pmc005b3').axis(1);
  rig.device().setInputs({ 'axis1.upper': 'high' });
  await axis.home();
  await axis.home();
  expect(physical()).toBe(0);
  await axis.moveTo(1000);
  expect(await failure(axis.home({ maxTravel: 100 }))).toMatchObject({ reason: 'home-not-found' });
});

test('a short move is a MoveError on firmware that cannot be asked for its settings', async () => {
  const { axis } = await variant('ezhr17en', (reply, command) =>
    command === '/1?n\r' ? withStatus(withoutData(reply), 0x62) : reply,
  );
  await axis.set('n', 2);
  expect(await failure(axis.moveTo(-50_000))).toMatchObject({ name: 'MoveError', positionSteps: -5000 });
});

test('a Gen2 is heard through printable noise before its echo', async () => {
  const { axis } = await variant('gen2', (reply) => (/^(read|write)/.test(reply) ? `/U${reply}` : reply));
  await axis.moveTo(40);
  expect(await axis.position()).toBe(40);
});

test.each(DT_MODELS)('a move is not sent again to a %s that restarts just after acknowledging it', async (model) => {
  const { axis, rig, sent } = await variant(model, (reply, command) => {
    if (command.includes('1000')) queueMicrotask(() => rig.device().setPower('cycle'));
    return reply;
  });
  await axis.moveTo(500);
  expect(await failure(axis.moveBy(500))).toMatchObject({ reason: 'power-loss' });
  expect(sent.filter((text) => text.includes('1000'))).toHaveLength(1);
});

test('a servo whose encoder wavers at rest is seen to stop while another axis runs', async () => {
  let readings = 0;
  const { device, axis, rig } = await variant('ezquad-servo', (reply, command) =>
    command === '/1?a8\r' ? reply.replace(/(?<=^.{4})\d+/s, (count) => Number(count) + (readings++ % 2)) : reply,
  );
  await axis.jog(500);
  await device.axis(2).jog(500);
  await axis.stop();
  expect(rig.clock.nowMs()).toBeLessThan(5000);
  expect(
    rig
      .device()
      .state()
      .axes.map(({ moving }) => moving),
  ).toEqual([false, true, false, false]);
});
