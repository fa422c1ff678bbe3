import { ArgumentError, ConnectionError, connect, MoveError, scan } from '@vbus/sdk';
import { describe, expect, test } from 'vitest';
import { failure, MODELS } from './behaviour.js';
import { bench } from './bench.js';

const WITH_MODES = ['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b3'];

test.each([
  ['ezhr17en', 'moveCurrent', 50, '/1m50R\r'],
  ['ez4axis', 'holdCurrent', 20, '/1aM1h20R\r'],
  ['ezquad-servo', 'overloadTimeout', 500, '/1aM1u500R\r'],
  ['pmc005b4', 'microsteps', 64, '/1aM1j64R\r'],
  ['kta290', 'startSpeed', 200, '@1 ACCS 200\r\n'],
  ['gen2', 'forwardBacklash', 20, 'write setup_fwdbacklash_1 20\n'],
])('a %s takes and gives %s', async (model, name, value, bytes) => {
  const { bus, sent } = await bench(model);
  const axis = bus.device(model).axis(1);
  await axis.set(name, value);
  expect([sent.includes(bytes), await axis.get(name)]).toEqual([true, value]);
  await expect(axis.set('current', 1)).rejects.toThrow(name);
});

test.each(WITH_MODES)("enableLimits keeps a %s's other modes", async (model) => {
  const { bus, rig } = await bench(model);
  const axis = bus.device(model).axis(1);
  const modes = () => rig.device().state().settings.n ?? rig.device().state().settings['axis1.n'];
  await axis.set('modes', 512);
  await axis.enableLimits();
  expect(modes()).toBe(514);
  await axis.enableLimits(false);
  expect(modes()).toBe(512);
});

test.each(['kta290', 'gen2'])('the limits of a %s cannot be turned off', async (model) => {
  const axis = (await bench(model)).bus.device(model).axis(1);
  await axis.enableLimits();
  await expect(axis.enableLimits(false)).rejects.toThrow('always on');
});

describe.each(MODELS)('an axis of a %s in millimetres', (model) => {
  const options = { stepsPerUnit: 400, unit: 'mm', min: 1, max: 5 };

  test('is sent no target outside min and max', async () => {
    const { bus, sent, physical } = await bench(model);
    const axis = bus.device(model).axis(1, options);
    await expect(axis.moveTo(5.001)).rejects.toThrow('cannot move to 5.001 mm: that is above its max of 5 mm');
    await expect(bus.moveTogether([[axis, 0]])).rejects.toThrow('below its min of 1 mm');
    expect(sent).toEqual([]);
    await axis.moveTo(5);
    const before = physical();
    await expect(axis.moveBy(0.01)).rejects.toThrow(ArgumentError);
    expect(physical()).toBe(before);
  });

  test('jogs as far as max', async () => {
    const axis = (await bench(model)).bus.device(model).axis(1, options);
    await axis.jog(10);
    await axis.waitUntilIdle();
    expect(await axis.position()).toBe(5);
  });

  test('speaks of millimetres', async () => {
    const { bus, rig } = await bench(model);
    const axis = bus.device(model).axis(1, { stepsPerUnit: 400, unit: 'mm' });
    await expect(axis.setSpeed(1e9)).rejects.toThrow(/runs at [\d.]+ to [\d.]+ mm\/s, not 1000000000$/);
    await expect(axis.setAcceleration(1e12)).rejects.toThrow('mm/s², not');
    await expect(axis.moveTo(1e8)).rejects.toThrow(/mm, not 100000000 mm$/);
    await axis.setSpeed(1);
    const stopped = failure(axis.moveTo(12.5));
    while (!(await axis.isMoving()));
    await axis.stop();
    expect((await stopped).message).toContain('did not reach 12.5 mm: it was stopped');
    rig.device().setJammed(1, true);
    expect((await failure(axis.home({ maxTravel: 2 }))).message).toMatch(/is at -?[\d.]+ mm: .*(2 mm|stalled)/);
  });
});

test('a limit is reported in the unit of the axis, named or not', async () => {
  const { bus } = await bench({ model: 'ezhr17en', axes: [{ upper: 69_000 }] });
  const board = bus.device('ezhr17en');
  await board.axis(1).enableLimits();
  expect(await failure(board.axis(1, { stepsPerUnit: 6400, unit: 'mm' }).moveTo(150))).toMatchObject({
    message: 'ezhr17en@1 axis 1 did not reach 150 mm and is at 10 mm: its upper limit switch is active',
    targetSteps: 960_000,
  });
  await expect(board.axis(1, { stepsPerUnit: 6400 }).moveTo(150)).rejects.toThrow('did not reach 150 and is at 10:');
});

test('a Gen2 gives the end of its travel in the unit of the axis', async () => {
  const axis = (await bench('gen2')).bus.device('gen2').axis(2, { stepsPerUnit: 100, unit: 'mm' });
  await expect(axis.moveTo(30)).rejects.toThrow('to 30 mm: its travel ends at 29.89 mm');
});

test.each([{ min: 2, max: 1 }, { max: Number.NaN }, { min: '0' }, { unit: '' }, { unit: 5 }])(
  'an axis refuses %j',
  async (options) => {
    const { bus } = await bench('ezhr17en');
    expect(() => bus.device('ezhr17en').axis(1, options)).toThrow(ArgumentError);
  },
);

test('stopAll stops every board, though one is absent', async () => {
  const models = ['ezhr17en', 'pmc005b3', 'kta290'];
  const { bus, rig } = await bench(models.map((model, index) => ({ model, id: model, address: 4 * index + 1 })));
  bus.device('ez4axis', { address: 2 });
  for (const [index, model] of models.entries())
    await bus
      .device(model, { address: 4 * index + 1 })
      .axis(1)
      .jog(500);
  expect(await failure(bus.stopAll())).toMatchObject({ name: 'NoReplyError', address: 2 });
  expect(models.map((id) => rig.device(id).state().axes[0].moving)).toEqual([false, false, false]);
});

test.each(MODELS)('detect gives a %s that moves', async (model) => {
  const { bus } = await bench(model);
  const devices = await bus.detect();
  expect(devices).toHaveLength(1);
  expect(devices[0]).toBe(bus.device(model));
  await devices[0].axis(1).moveTo(10);
});

test('detect sets each device to the rate and mode in which its board answers, while another moves', async () => {
  const { bus: first, rig } = await bench([
    { model: 'ez4axis', address: 3 },
    { model: 'pmc005b4', address: 7, baud: 38_400 },
    'kta290',
  ]);
  await first.device('kta290').setOptions({ checksum: true });
  await first.close();
  const bus = await connect(rig.port(undefined, { baudRate: 9600 }));
  const move = bus.device('ez4axis', { address: 3 }).axis(2).moveTo(2000);
  const devices = await bus.detect({ baudRates: [9600, 38_400, 57_600], exhaustive: true });
  await move;
  expect(devices.map(({ model, address }) => `${model}@${address}`)).toEqual(['ez4axis@3', 'pmc005b4@7', 'kta290@1']);
  for (const device of devices) await device.axis(1).moveTo(10);
});

test.each([
  ['ezhr17en', 'driver1', 'driver2', 1],
  ['ez4axis', 'driver2', 'driver1', 1],
  ['ezquad-servo', 'axis2.driver1', 'axis2.driver4', 1],
  ['pmc005b3', 'solenoid1', 'solenoid2', 100],
  ['kta290', 'io1', 'io2', 1],
  ['kta290', 'relay1', 'relay2', 1],
])('setOutput on a %s changes %s and keeps %s', async (model, first, second, on) => {
  const { bus, rig } = await bench(model);
  const device = bus.device(model);
  const levels = () => [first, second].map((name) => rig.device().state().outputs[name]);
  await Promise.all([device.setOutput(first, true), device.setOutput(second, true)]);
  expect(levels()).toEqual([on, on]);
  await device.setOutput(first, false);
  expect(levels()).toEqual([0, on]);
  await expect(device.setOutput('valve', true)).rejects.toThrow(second);
  await expect(device.setOutput(first, 'off')).rejects.toThrow(ArgumentError);
});

test("setOutput keeps what a program has set, and an EZQUAD's works during a move", async () => {
  const { bus, rig } = await bench('ezquad-servo');
  const device = bus.device('ezquad-servo');
  await device.run((p) => p.add('J', undefined, 1));
  await device.axis(1).jog(100);
  await device.setOutput(2, 'driver3', true);
  expect(rig.device().state().outputs).toMatchObject({ 'axis2.driver1': 1, 'axis2.driver3': 1 });
});

test('a PMC005 does not guess at a solenoid that another connection may have set', async () => {
  const { bus, rig } = await bench('pmc005b3');
  await bus.device('pmc005b3').setSolenoids(40, 0);
  await bus.close();
  const device = (await connect(rig.port())).device('pmc005b3');
  await expect(device.setOutput('solenoid2', 60)).rejects.toThrow('setSolenoids');
  expect(rig.device().state().outputs).toMatchObject({ solenoid1: 40, solenoid2: 0 });
});

test.each([
  [
    'two boards of a bank',
    [
      ['ezhr17en', 1, 1, 40_000],
      ['ezhr17en', 2, 1, -3000],
    ],
  ],
  [
    'three boards',
    [
      ['ezhr17en', 1, 1, 9000],
      ['ez4axis', 3, 2, 4000],
      ['pmc005b3', 6, 1, 1500],
    ],
  ],
  [
    'a stepper and a KTA-290',
    [
      ['ezhr17en', 1, 1, 6000],
      ['kta290', 5, 1, 2000],
    ],
  ],
  [
    'a servo and a PMC005',
    [
      ['ezquad-servo', 1, 3, 2000],
      ['pmc005b4', 2, 2, 5000],
    ],
  ],
  [
    'axes 1 and 3 of an EZ4AXIS',
    [
      ['ez4axis', 1, 1, 2000],
      ['ez4axis', 1, 3, 700],
    ],
  ],
  [
    'a long and a very short move of a KTA-290',
    [
      ['kta290', 1, 1, 10_000],
      ['kta290', 1, 2, 20],
    ],
  ],
  [
    'two axes of a KTA-290',
    [
      ['kta290', 1, 1, 2000],
      ['kta290', 1, 3, 1000],
    ],
  ],
  [
    'a Gen2',
    [
      ['gen2', undefined, 1, 12_000],
      ['gen2', undefined, 2, 2500],
    ],
  ],
])('%s keep within 1%% of a line, and get their settings back', async (_, legs) => {
  const boards = new Map(
    legs.map(([model, address]) => [`${model}-${address}`, { id: `${model}-${address}`, model, address }]),
  );
  const { bus, rig } = await bench([...boards.values()]);
  const settings = () =>
    [...boards.keys()].map((id) =>
      Object.entries(rig.device(id).state().settings).filter(([name]) => !/aM|target/.test(name)),
    );
  const before = settings();
  const targets = legs.map((leg) => leg[3]);
  const length = Math.hypot(...targets);
  let worst = 0;
  const look = () => {
    const point = legs.map(
      ([model, address, axis]) => rig.device(`${model}-${address}`).state().axes[axis - 1].position,
    );
    const along = point.reduce((sum, each, index) => sum + each * targets[index], 0) / length ** 2;
    worst = Math.max(worst, Math.hypot(...point.map((each, index) => each - along * targets[index])));
    timer = rig.clock.after(Math.max(10, rig.clock.nowMs() / 200), look);
  };
  let timer = rig.clock.after(10, look);
  await bus.moveTogether(
    legs.map(([model, address, axis, target]) => [bus.device(model, { address }).axis(axis), target]),
    { interpolate: true },
  );
  timer.cancel();
  expect(worst).toBeLessThanOrEqual(length / 100 + Math.sqrt(legs.length));
  expect(settings()).toEqual(before);
  expect(rig.notes.filter(({ level }) => level !== 'info')).toEqual([]);
});

test('a line that is aborted gives the settings back too', async () => {
  const { bus } = await bench([1, 2].map((address) => ({ model: 'ezhr17en', address })));
  const [x, y] = [1, 2].map((address) => bus.device('ezhr17en', { address }).axis(1));
  await failure(
    bus.moveTogether(
      [
        [x, 9_000_000],
        [y, 1_000_000],
      ],
      { interpolate: true, timeoutMs: 2000 },
    ),
  );
  expect([await bus.device('ezhr17en', { address: 2 }).command('?2'), await y.get('L')]).toMatchObject([
    { data: '305064' },
    1000,
  ]);
});

test("the stack of an error has the caller's line, though nothing awaits the call", async () => {
  const { bus, rig } = await bench('ezhr17en');
  const board = bus.device('ezhr17en');
  const axis = board.axis(1);
  await axis.enableLimits();
  const callers = {
    intoTheLimit: () => axis.moveTo(-50_000),
    tooSlow: () => axis.moveTo(9_000_000, { timeoutMs: 100 }),
    absent: () => bus.device('ez4axis', { address: 2 }).inputs(),
    refused: () => board.command('qR'),
    outOfRange: () => axis.setAcceleration(1e12),
    failedProgram: () => board.run((p) => p.home(10)),
    noPort: () => connect('udp://127.0.0.1:1'),
    badScan: () => scan('unopened', { baudRates: [0] }),
  };
  for (const [name, call] of Object.entries(callers)) expect((await failure(call())).stack).toContain(name);
  expect(await failure(callers.intoTheLimit())).toBeInstanceOf(MoveError);

  rig.addFault({ kind: 'unplug', delayMs: 3 });
  const first = () => axis.position();
  const second = () => axis.speed();
  const errors = await Promise.all([first(), second()].map(failure));
  expect(errors).toEqual([expect.any(ConnectionError), expect.any(ConnectionError)]);
  expect(errors.map(({ stack }) => stack.split('\n')[1])).toEqual([
    expect.stringContaining('first'),
    expect.stringContaining('second'),
  ]);
});
