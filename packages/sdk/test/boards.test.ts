import { CommandError, connect, scan, TimeoutError } from '@vbus/sdk';
import { createRig } from '@vbus/testing';
import { expect, test } from 'vitest';
import { failure, MODELS } from './behaviour.js';
import { bench } from './bench.js';

const SEVERAL_AXES = ['ez4axis', 'ezquad-servo', 'pmc005b3', 'kta290', 'gen2'];
const WITH_SENSORS = MODELS.filter((model) => model !== 'gen2');

test.each(SEVERAL_AXES)('the axes of a %s home and move at once, each at its own pace', async (model) => {
  const { bus } = await bench({ model, ...(model === 'kta290' && { axes: [{ lower: 0 }, { lower: 0 }] }) });
  const [x, y] = [1, 2].map((n) => bus.device(model).axis(n));
  await Promise.all([x.home(), y.home()]);
  await Promise.all([x.setSpeed(500), y.setSpeed(500)]);
  const long = x.moveTo(10_000);
  await y.moveTo(200);
  expect([await x.isMoving(), await y.isMoving()]).toEqual([true, false]);
  await y.moveBy(300);
  await long;
  expect([await x.position(), await y.position()]).toEqual([10_000, 500]);
});

test.each([
  ['ez4axis', 'stopped'],
  ['kta290', 'stopped'],
  ['ezquad-servo', undefined],
  ['pmc005b4', undefined],
  ['gen2', undefined],
])('a stop of one axis of a %s leaves the move of another: %s', async (model, reason) => {
  const { bus, rig } = await bench(model);
  const [x, y] = [1, 2].map((n) => bus.device(model).axis(n));
  for (const axis of [x, y]) await axis.setSpeed(500);
  await y.jog(500);
  const move = x.moveTo(2500).catch((error) => error.reason);
  await rig.advance(1000);
  await y.stop();
  expect(await move).toBe(reason);
});

test.each(WITH_SENSORS)('a %s that runs into its upper sensor says so, and backs out', async (model) => {
  const { bus, physical } = await bench({ model, axes: [{ upper: 6000 }] });
  const axis = bus.device(model).axis(1);
  if (model !== 'kta290') await axis.set('n', 2);
  await axis.moveTo(5000, { wait: false });
  expect(await failure(axis.waitUntilIdle())).toMatchObject({ reason: 'limit' });
  expect(await failure(axis.moveBy(100))).toMatchObject({ reason: 'limit' });
  await axis.moveTo(0);
  expect(physical()).toBe(5000);
});

test.each(['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b3'])(
  'a %s homes to active-low sensors once f says so',
  async (model) => {
    const { bus, physical } = await bench({ model, axes: [{ sensors: 'active-low' }] });
    const axis = bus.device(model).axis(1);
    await axis.set('f', model === 'pmc005b3' ? 2 : 1);
    await axis.set('n', 2);
    await axis.home();
    expect(physical()).toBeLessThanOrEqual(0);
    expect(await failure(axis.moveTo(-2000))).toMatchObject({ reason: 'limit' });
  },
);

test.each(MODELS)('a jammed %s does not find home', async (model) => {
  const { bus, rig } = await bench(model);
  rig.device().setJammed(1, true);
  const error = await failure(bus.device(model).axis(1).home({ maxTravel: 20_000 }));
  expect(error.reason).toBe(model === 'ezquad-servo' ? 'stall' : 'home-not-found');
  expect(rig.device().state().axes[0].moving).toBe(false);
});

test.each([
  ['ezhr17en', 8, 50_000],
  ['ezhr23enhc', 16, 50_000],
  ['ez4axis', 16, 50_000],
  ['pmc005b3', 8, 50_000],
  ['ezquad-servo', 0, 50_000],
  ['ezquad-servo', 0, 200],
])('a jam on a %s in mode %i is a stall, in a move of %i', async (model, modes, target) => {
  const { bus, rig } = await bench(model);
  const axis = bus.device(model).axis(1);
  await axis.set('n', modes);
  rig.device().setJammed(1, true);
  expect(await failure(axis.moveTo(target))).toMatchObject({ reason: 'stall' });
  rig.device().setJammed(1, false);
  await axis.set('n', 0);
  await axis.moveTo(100);
});

test('a jam on a Gen2 with encoders is a stall', async () => {
  const { bus, rig } = await bench({ model: 'gen2', subclass: 'dc-encoder' });
  rig.device().setJammed(1, true);
  expect(await failure(bus.device('gen2').axis(1).moveTo(5000))).toMatchObject({ reason: 'stall' });
});

test('a wait for an endless move ends', async () => {
  const { bus } = await bench('ezhr17en');
  const axis = bus.device('ezhr17en').axis(1);
  await axis.jog(-100);
  await expect(axis.waitUntilIdle({ timeoutMs: 1000 })).rejects.toThrow(TimeoutError);
  await expect(axis.waitUntilIdle()).rejects.toThrow('pass timeoutMs');
  expect(await axis.position()).toBeLessThan(-60_000);
});

test('a move of an hour needs no timeout', async () => {
  const { bus, rig } = await bench('ezhr17en');
  const axis = bus.device('ezhr17en').axis(1);
  await axis.setSpeed(100);
  await axis.moveTo(360_000);
  expect(rig.clock.nowMs() / 1000).toBeCloseTo(3600, -0.5);
});

test('a board that runs a program refuses to home, and is left running', async () => {
  const { bus } = await bench('ezhr17en');
  const device = bus.device('ezhr17en');
  await device.run((p) => p.forever((lap) => lap.wait(100).moveBy(1)), { wait: false });
  expect(await failure(device.axis(1).home())).toMatchObject({ name: 'CommandError', code: 15 });
  expect((await device.status()).ready).toBe(false);
});

test('a program that fails rejects with its error, and one that times out is stopped', async () => {
  const { bus } = await bench('ezhr17en');
  const device = bus.device('ezhr17en');
  expect(await failure(device.run((p) => p.home(10)))).toMatchObject({ code: 1, command: 'Z10R' });
  await expect(device.run((p) => p.wait(5000), { timeoutMs: 500 })).rejects.toThrow(TimeoutError);
  expect((await device.status()).ready).toBe(true);
});

test('a program that is stopped rejects', async () => {
  const { bus, rig } = await bench('pmc005b3');
  const device = bus.device('pmc005b3');
  const outcome = failure(device.run((p) => p.moveTo(100_000)));
  await rig.advance(500);
  await device.stop();
  expect(await outcome).toMatchObject({ reason: 'stopped' });
});

test('a daughter card gives an EZHR a second axis', async () => {
  const { bus, physical } = await bench({ model: 'ezhr17en', daughterCard: 'stepper' });
  const [x, y] = [1, 2].map((n) => bus.device('ezhr17en', { secondAxis: true }).axis(n));
  await Promise.all([x.moveTo(1000), y.moveTo(2000)]);
  expect([physical(1), physical(2), await y.position()]).toEqual([6000, 7000, 2000]);
});

test.each(['ez4axis', 'ezquad-servo'])('a %s keeps two axes on a line', async (model) => {
  const { bus, rig } = await bench(model);
  const device = bus.device(model);
  const moves = [1, 2].map((n) => [device.axis(n), n * 2000]);
  const move = bus.moveTogether(moves, { interpolate: true });
  await rig.advance(3000);
  const [x, y] = rig.device().state().axes;
  expect(y.position / x.position).toBeCloseTo(2, 1);
  await move;
});

test('boards start together though the R is lost, and a bystander in the bank stays where it is', async () => {
  const { bus, rig, physical } = await bench([1, 2, 3].map((address) => ({ model: 'ezhr17en', address })));
  const [x, bystander, z] = [1, 2, 3].map((address) => bus.device('ezhr17en', { address }));
  await bystander.run((p) => p.moveBy(100));
  await bus.moveTogether([x, z].map((device) => [device.axis(1), 300]));
  rig.addFault({ kind: 'lost-command', match: '/QR' });
  await bus.moveTogether([x, z].map((device) => [device.axis(1), 700]));
  expect(['bus-1', 'bus-2', 'bus-3'].map((id) => physical(1, id))).toEqual([5700, 5100, 5700]);
});

test('when one axis of a joint move hits a limit, the other stops', async () => {
  const { bus, rig } = await bench({ model: 'kta290', address: 5, axes: [{ upper: 5500 }] });
  const card = bus.device('kta290', { address: 5 });
  const error = await failure(bus.moveTogether([1, 2, 4].map((n) => [card.axis(n), 50_000])));
  expect(error).toMatchObject({ reason: 'limit', axis: 1, address: 5 });
  expect(
    rig
      .device()
      .state()
      .axes.filter(({ moving }) => moving),
  ).toEqual([]);
});

test('AllMotion inputs and outputs are read and driven by name', async () => {
  const { bus, rig } = await bench([
    { model: 'ezhr17en', id: 'x' },
    { model: 'ezquad-servo', id: 'q', address: 2 },
  ]);
  const [x, quad] = [bus.device('ezhr17en'), bus.device('ezquad-servo', { address: 2 })];
  rig.device('x').setInputs({ switch2: 'low', opto2: 1.65 });
  rig.device('q').setInputs({ 'axis3.adc2': 0.5 });
  expect(await x.inputs()).toEqual({ switch1: true, switch2: false, opto1: false, opto2: true });
  expect((await x.analogInputs()).opto2).toBeCloseTo(1.65, 2);
  expect(await quad.inputs(3)).toEqual({ adc1: true, adc2: false, lower: false, upper: false });
  expect((await quad.analogInputs(3)).adc2).toBeCloseTo(0.5, 2);
  await x.setOutputs({ driver2: true });
  await quad.setOutputs(2, { driver4: true });
  await x.set('aP', 20);
  expect(rig.device('x').state().outputs).toEqual({ driver1: 0, driver2: 1 });
  expect(rig.device('q').state().outputs['axis2.driver4']).toBe(1);
  expect([await x.get('aP'), await x.identity()]).toEqual([20, 'EZStepper AllMotion V7.21 3-9-10']);
});

test("a PMC005's emergency stop is named, and can be cleared", async () => {
  const { bus, rig } = await bench({ model: 'pmc005b4', interface: 'usb' });
  const device = bus.device('pmc005b4');
  await device.set('I', 12);
  const outcome = failure(device.axis(2).moveTo(100_000));
  await rig.advance(1000);
  rig.device().setInputs({ estop: 'low', 'axis3.upper': 'high', adc2: 1.1 });
  expect(await outcome).toMatchObject({ reason: 'emergency-stop' });
  expect(await device.inputs()).toMatchObject({ estop: false, limits: [{}, {}, { upper: true, lower: false }, {}] });
  expect((await device.analogInputs()).adc2).toBeCloseTo(1.1, 2);
  await device.clearEmergencyStop();
  await device.axis(5).moveTo(30_000);
  await device.axis(1).set('L', 50);
  await device.saveSettings();
  rig.device().setPower('cycle');
  expect(await device.axis(1).get('L')).toBe(50);
});

test('a KTA-290 reads its inputs, drives its outputs and announces its moves', async () => {
  const { bus, rig } = await bench({ model: 'kta290', address: 9 });
  const card = bus.device('kta290', { address: 9 });
  const done = new Promise((resolve) => bus.on('done', resolve));
  rig.device().setInputs({ an2: 12 });
  expect(await card.inputs()).toEqual({ io1: false, io2: false, an1: false, an2: true });
  expect(await card.analogInputs()).toMatchObject({ an2: 12, supply: 23.3 });
  await card.setOutputs({ io2: true });
  expect(await card.inputs()).toMatchObject({ io1: false, io2: true });
  await card.axis(2).moveTo(10);
  expect(await done).toBe(10);
  expect(await card.command('PSTT')).toEqual([0, 10, 0, 0]);
});

test('a KTA-290 changes its checksum mode though the reply is lost', async () => {
  const { bus, rig } = await bench('kta290');
  const card = bus.device('kta290');
  for (const checksum of [true, false]) {
    rig.addFault({ kind: 'lost-reply', match: 'OPTN ', count: 1 });
    await card.setOptions({ checksum });
    expect(await card.options()).toEqual({ checksum, verbose: true, individual: false });
  }
});

test('a KTA-290 that starts on its switch steps off it', async () => {
  const { bus, physical } = await bench({
    model: 'kta290',
    axes: [
      { start: -30, lower: 0 },
      { start: 9, upper: 0 },
    ],
  });
  const card = bus.device('kta290');
  await card.axis(1).home();
  await card.axis(2).leaveLimit(-1);
  expect([physical(1), await card.axis(1).position(), physical(2)]).toEqual([1, 0, -1]);
});

test('a KTA-290 does not step through a limit that it did not run into', async () => {
  const { bus, rig } = await bench('kta290');
  const axis = bus.device('kta290').axis(1);
  await axis.moveTo(-10);
  rig.device().setInputs({ 'axis1.limit': 'high' });
  expect(await failure(axis.moveTo(50))).toMatchObject({ reason: 'limit', positionSteps: -9 });
});

test('a Gen2 gives its registers, status and refusals', async () => {
  const { bus } = await bench('gen2');
  const lens = bus.device('gen2');
  await lens.write('setup_initv_2', 50);
  expect([await lens.read('setup_initv_2'), await lens.axis(2).travel()]).toEqual([50, 2989]);
  expect(await lens.identity()).toMatchObject({ productId: 20_481, subclass: 'two-phase' });
  expect(await lens.axis(1).status()).toMatchObject({ state: 'idle', motorType: 'am1524' });
  expect(await lens.command('read 0x1c')).toMatchObject({ value: 20_375 });
  await expect(lens.axis(2).moveTo(2990)).rejects.toThrow(CommandError);
});

test('a bus gives one object for each address, and refuses a second model there', async () => {
  const { bus } = await bench('ezhr17en');
  expect(bus.device('ezhr17en')).toBe(bus.device('ezhr17en', { address: 1 }));
  expect(() => bus.device('pmc005b3')).toThrow('already in use');
  expect(() => bus.device('kta290', { address: 2 })).toThrow('1, 5, 9, 13');
  expect(() => bus.device('pmc005b3', { address: 2, framing: 'oem' })).toThrow('no "oem" framing');
  expect(() => bus.device('toString')).toThrow('choose from');
});

test.each(MODELS)('a scan finds a %s at its usual rate, and changes nothing', async (model) => {
  using rig = createRig(model);
  const before = rig.device().state();
  const baudRate = { kta290: 57_600, gen2: 38_400 }[model] ?? 9600;
  expect(await scan(rig.port())).toMatchObject([{ model, baudRate, address: model === 'gen2' ? undefined : 1 }]);
  expect(rig.device().state()).toEqual(before);
});

test('a scan gives a late reply to the board that sent it', async () => {
  using rig = createRig('ezhr17en@3,9');
  rig.addFault({ kind: 'delay', delayMs: 100, count: 1 });
  expect(await scan(rig.port())).toMatchObject([{ address: 3 }, { address: 9 }]);
});

test('an exhaustive scan finds boards at other rates and in checksum mode, through an echo', async () => {
  const devices = [
    { model: 'ez4axis', address: 16, firmware: 'Custom V1.0' },
    { model: 'pmc005b4', address: 3 },
    { model: 'kta290', address: 13 },
  ];
  const { bus, rig } = await bench(devices);
  await bus.device('pmc005b4', { address: 3 }).setBaudRate(115_200);
  await bus.close();
  const other = await connect(rig.port());
  await other.device('kta290', { address: 13 }).setOptions({ checksum: true });
  await other.device('kta290', { address: 13 }).setBaudRate(4800);
  rig.addFault({ kind: 'echo' });
  expect(await scan(rig.port(), { exhaustive: true })).toEqual([
    { model: undefined, address: 16, baudRate: 9600, identity: 'Custom V1.0' },
    { model: 'pmc005b4', address: 3, baudRate: 115_200, identity: 'PMC005B4 V1.0.41' },
    { model: 'kta290', address: 13, baudRate: 4800, identity: undefined, checksum: true },
  ]);
  expect(await scan(rig.port(), { baudRates: [19_200] })).toEqual([]);
});

test('360 moves of one degree make one turn, though a degree is no whole number of steps', async () => {
  const { bus } = await bench('ezhr17en', { timing: 'instant' });
  const device = bus.device('ezhr17en');
  const table = device.axis(1, { stepsPerUnit: 3200 / 360 });
  for (let degrees = 0; degrees < 360; degrees++) await table.moveBy(1);
  expect(await device.axis(1).position()).toBe(3200);
});

test.each([0, 4500])('a Gen2 move asked for %i ms into a sweep counts from where the sweep ends', async (afterMs) => {
  const { bus, rig } = await bench('gen2');
  const axis = bus.device('gen2').axis(1);
  await axis.moveTo(100);
  rig.device().setPower('cycle');
  await rig.advance(afterMs);
  expect(rig.device().state().axes[0].moving).toBe(true);
  await axis.moveBy(1000);
  expect(await axis.position()).toBe(1000);
});

test('a slow servo axis counts as moving while another axis moves too', async () => {
  const { bus } = await bench('ezquad-servo');
  const [x, y, z] = [1, 2, 3].map((number) => bus.device('ezquad-servo').axis(number));
  await x.jog(50);
  await y.jog(50);
  expect([await x.isMoving(), await y.isMoving(), await z.isMoving()]).toEqual([true, true, false]);
});
