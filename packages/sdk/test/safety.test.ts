import { connect } from '@vbus/sdk';
import { describe, expect, test } from 'vitest';
import { busOf, failure, MODELS } from './behaviour.js';
import { bench } from './bench.js';

describe.each(MODELS)('%s', (model) => {
  async function setUp() {
    const stage = await bench(busOf(model).devices);
    const axis = stage.bus.device(model).axis(1);
    await axis.setSpeed(1000);
    await axis.setAcceleration(50_000);
    return { ...stage, axis, isMoving: () => stage.rig.device().state().axes[0].moving };
  }

  test.each([0, 30, 100])('a power cut %i ms into a moveBy rejects it, with the motor stopped', async (delayMs) => {
    const { axis, rig, physical, isMoving } = await setUp();
    await axis.moveTo(3000);
    const before = physical();
    rig.addFault({ kind: 'power-loss', delayMs, durationMs: 500 });
    expect(await failure(axis.moveBy(100))).toMatchObject({ name: 'MoveError', reason: 'power-loss' });
    expect(isMoving()).toBe(false);
    await rig.advance(20_000);
    // A Gen2 sets off on its sweep by itself.
    expect(Math.abs(physical() - before)).toBeLessThanOrEqual(model === 'gen2' ? 2000 : 100);
  });

  test('an axis is homed until a restart, after which one move is refused', async () => {
    const { axis, bus, rig } = await setUp();
    expect(await axis.isHomed()).toBe(false);
    await axis.home();
    await axis.moveTo(200);
    expect(await bus.device(model).axis(1).isHomed()).toBe(true);
    rig.device().setPower('cycle');
    await rig.advance(100);
    await axis.setSpeed(1000);
    expect(await axis.isHomed()).toBe(false);
    expect(await failure(axis.moveTo(300))).toMatchObject({
      reason: 'power-loss',
      message: expect.stringContaining('home it again'),
    });
    await axis.moveTo(300);
    await axis.home();
    expect(await axis.isHomed()).toBe(true);
  });

  test.each([
    ['signal', 'AbortError'],
    ['timeoutMs', 'TimeoutError'],
  ])('%s stops a move that nobody waits for', async (option, name) => {
    const { axis, rig, isMoving } = await setUp();
    const controller = new AbortController();
    rig.clock.after(1000, () => controller.abort());
    await axis.moveTo(20_000, {
      wait: false,
      ...(option === 'signal' ? { signal: controller.signal } : { timeoutMs: 1000 }),
    });
    expect(isMoving()).toBe(true);
    await rig.advance(2000);
    expect(isMoving()).toBe(false);
    expect(await failure(axis.waitUntilIdle())).toMatchObject({ name });
    await axis.waitUntilIdle();
  });

  test('the timeout of a move that has ended or been replaced stops nothing', async () => {
    const { axis } = await setUp();
    await axis.moveTo(50, { wait: false, timeoutMs: 2000 });
    await axis.waitUntilIdle();
    await axis.moveTo(20_000, { wait: false, timeoutMs: 2000 });
    await axis.moveTo(4000);
    await axis.waitUntilIdle();
  });
});

test('a Gen2 whose sweep was stopped finds home before its next move', async () => {
  const { bus, rig, physical } = await bench('gen2');
  const axis = bus.device('gen2').axis(1);
  await axis.moveTo(15_000);
  rig.addFault({ kind: 'power-loss', delayMs: 30, durationMs: 500 });
  await failure(axis.moveBy(100));
  await axis.moveTo(500);
  expect(physical()).toBe(500);
});

test('an EZQUAD that another connection has moved shows a power cut in its first move', async () => {
  const { bus, rig, physical } = await bench('ezquad-servo');
  await bus.device('ezquad-servo').axis(1).moveTo(3000);
  await bus.close();
  const axis = (await connect(rig.port())).device('ezquad-servo').axis(1);
  rig.addFault({ kind: 'power-loss', delayMs: 100, durationMs: 500 });
  expect(await failure(axis.moveBy(100))).toMatchObject({ reason: 'power-loss' });
  expect(physical()).toBe(8000);
});

test.each([
  [[1, 3], 2],
  [[2, 3], 4],
  [[1, 2, 3], 4],
  [[1, 16], 9],
])('boards %j move together, and board %i, which is busy, is sent nothing', async (addresses, busy) => {
  const { bus, rig, sent, physical } = await bench(
    [...addresses, busy].map((address) => ({ model: 'ezhr17en', address })),
  );
  const bystander = bus.device('ezhr17en', { address: busy });
  await bystander.axis(1).setSpeed(1000);
  await bystander.run((p) => p.moveBy(320), { wait: false });
  await bus.moveTogether(addresses.map((address) => [bus.device('ezhr17en', { address }).axis(1), 1000]));
  await rig.advance(2000);
  expect([busy, ...addresses].map((address) => physical(1, `bus-${address}`))).toEqual([
    5320,
    ...addresses.map(() => 6000),
  ]);
  expect(sent.filter((text) => /^\/[C-_]/.test(text))).toEqual([]);
  expect(rig.notes.filter(({ level }) => level !== 'info')).toEqual([]);
});

test('a move that the stop of another axis ends is reported by waitUntilIdle', async () => {
  const { bus } = await bench('ez4axis');
  const [x, y] = [1, 2].map((n) => bus.device('ez4axis').axis(n));
  await x.moveTo(20_000, { wait: false });
  await y.stop();
  expect(await failure(x.waitUntilIdle())).toMatchObject({ reason: 'stopped' });
});

describe.each(['ezhr17en', 'ezquad-servo', 'pmc005b3', 'kta290'])('a %s changes its rate', (model) => {
  test.each(['lost-reply', 'lost-command'])('through a %s', async (kind) => {
    const { rig } = await bench(model);
    const bus = await connect(rig.port(undefined, { baudRate: model === 'kta290' ? 57_600 : 9600 }));
    rig.addFault({ kind, match: model === 'kta290' ? 'RSET' : 'b19200', count: 1 });
    await bus.device(model).setBaudRate(19_200);
    expect(rig.device().state().baudRate / 19_200).toBeCloseTo(1, 2);
    await bus.device(model).axis(1).moveTo(10);
  });
});

test('the other boards on a stream are still reached at its own rate', async () => {
  const { rig } = await bench([1, 2].map((address) => ({ model: 'ezhr17en', address })));
  const bus = await connect(rig.port(undefined, { baudRate: 9600 }));
  await bus.device('ezhr17en').setBaudRate(38_400);
  expect(await bus.device('ezhr17en', { address: 2 }).axis(1).position()).toBe(0);
});

test('a Gen2 that restarts during a stop is at rest when the stop resolves', async () => {
  const { bus, rig } = await bench('gen2');
  const axis = bus.device('gen2').axis(1);
  await axis.jog(300);
  await rig.advance(3000);
  rig.addFault({ kind: 'power-loss', match: 'write setup_maxv', count: 1, durationMs: 100 });
  await axis.stop();
  expect(rig.device().state().axes[0].moving).toBe(false);
});

test('when a Gen2 refuses one target of two, the other motor stops', async () => {
  const { bus, rig } = await bench('gen2');
  await failure(bus.moveTogether([1, 2].map((n) => [bus.device('gen2').axis(n), 20_000])));
  expect(rig.device().state().axes[0].moving).toBe(false);
});

test('a recovery program is not taken for a restart', async () => {
  const { bus, rig } = await bench('ezhr17en');
  const device = bus.device('ezhr17en');
  const axis = device.axis(1);
  await device.store(13, (p) => p.add('J', 1));
  await axis.home();
  await axis.set('modes', 512 + 8);
  rig.device().setJammed(1, true);
  expect((await failure(axis.moveTo(5000))).reason).not.toBe('power-loss');
  expect([rig.device().state().outputs.driver1, await axis.isHomed()]).toEqual([1, true]);
});

test.each(['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b3', 'kta290'])(
  'right use of a %s makes no error or warning',
  async (model) => {
    const { bus, rig } = await bench(busOf(model).devices);
    const device = bus.device(model);
    await device.axis(1).enableLimits();
    await device.axis(1).home();
    await device.setOutput(
      { kta290: 'io1', pmc005b3: 'solenoid1', 'ezquad-servo': 'axis1.driver1' }[model] ?? 'driver1',
      true,
    );
    await device.store?.(1, (p) => p.moveBy(100));
    await device.runStored?.(1);
    await device.run?.((p) => p.moveTo(300));
    await device.setBaudRate(19_200);
    await bus.stopAll();
    rig.close();
    expect(rig.notes.filter(({ level }) => level !== 'info')).toEqual([]);
  },
);

test('KTA-290 cards that restart together, and so garble their banners, reject a move to 0', async () => {
  const { bus, rig } = await bench([1, 5].map((address) => ({ model: 'kta290', address })));
  const axis = bus.device('kta290').axis(1);
  await axis.moveTo(500);
  rig.addFault({ kind: 'power-loss', delayMs: 1000, durationMs: 200 });
  expect(await failure(axis.moveTo(0))).toMatchObject({ reason: 'power-loss' });
});

test.each(['read setup_limit', 'write target'])('a Gen2 that restarts at "%s" rejects a jog', async (match) => {
  const { bus, rig } = await bench('gen2');
  rig.device().push(1, 9000);
  rig.addFault({ kind: 'power-loss', match, count: 1, durationMs: 300 });
  expect(await failure(bus.device('gen2').axis(1).jog(300))).toMatchObject({ reason: 'power-loss' });
});
