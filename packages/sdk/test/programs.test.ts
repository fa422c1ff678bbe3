import { connect } from '@vbus/sdk';
import { describe, expect, test } from 'vitest';
import { failure } from './behaviour.js';
import { bench } from './bench.js';

const DT_MODELS = ['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b3'];
const count = (sent, query) => sent.filter((text) => text === `/1${query}\r`).length;
/** 82 characters that end 1000 steps further on. */
const longProgram = (p) => [...Array(8)].reduce((q) => q.moveBy(1125).moveBy(-1000), p).wait(1);

describe.each(DT_MODELS)('a program on a %s', (model) => {
  async function setUp(device = {}, options = {}) {
    const stage = await bench({ model, ...device }, options);
    const board = stage.bus.device(model);
    const isMoving = () => stage.rig.device().state().axes[0].moving;
    await board.axis(1).setSpeed(2000);
    return { ...stage, board, axis: board.axis(1), isMoving };
  }
  const far = (p) => p.moveTo(500_000);

  test.each([
    ['run', (board) => board.run(far)],
    ['runStored', (board) => board.runStored(1)],
    ['runStored of a chain', (board) => board.runStored(2)],
  ])('that a power cut ends rejects: %s', async (_, call) => {
    const { board, rig } = await setUp();
    await board.store(1, far);
    await board.store(2, (p) => far(p).jump(1));
    rig.addFault({ kind: 'power-loss', delayMs: 500, durationMs: 200 });
    expect(await failure(call(board))).toMatchObject({ name: 'MoveError', reason: 'power-loss' });
  });

  test('that another connection stored rejects after a restart that no request met, and program 0 is stopped', async () => {
    const { board, bus, rig, isMoving } = await setUp();
    await board.store(0, (p) => p.moveBy(3000));
    await board.store(1, far);
    await bus.close();
    const again = (await connect(rig.port())).device(model);
    rig.clock.after(3000, () => rig.device().setPower('cycle'));
    await again.axis(1).setSpeed(1000);
    expect(await failure(again.runStored(1))).toMatchObject({ reason: 'power-loss' });
    expect(isMoving()).toBe(false);
  });

  test('whose board stays off rejects as a move does', async () => {
    const { board, rig } = await setUp();
    rig.addFault({ kind: 'power-loss', delayMs: 500 });
    expect(await failure(board.run(far))).toMatchObject({ name: 'MoveError', reason: 'no-reply' });
  });

  test.each([
    ['a move to a position', far, 500_000],
    ['a loop', (p) => p.repeat(5, (lap) => lap.moveBy(-1000).repeat(100, (inner) => inner.moveBy(30))), 10_000],
    ['a stored program', (p) => p.jump(1), 500_000],
  ])('that a limit cuts short rejects: %s', async (_, program, targetSteps) => {
    const { board, axis } = await setUp({ axes: [{ upper: 6000 }] });
    await board.store(1, far);
    await axis.enableLimits();
    expect(await failure(board.run(program))).toMatchObject({ reason: 'limit', axis: 1, targetSteps });
  });

  test('that does not find home rejects', async () => {
    const { board } = await setUp();
    expect(await failure(board.run((p) => p.home(10)))).toMatchObject({ reason: 'home-not-found' });
  });

  test('that is damaged on the wire never resolves in the wrong place, and is not sent twice', async () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { board, rig, sent, physical, isMoving } = await setUp({}, { seed });
      rig.addFault({ kind: 'corrupt-command', match: 'P1000', count: 1 });
      await failure(board.run((p) => p.moveBy(1000)));
      expect([count(sent, 'P1000R'), isMoving()], `seed ${seed}`).toEqual([1, false]);
      expect(physical()).toBeLessThan(5500);
    }
  });

  test('resolves when it homes, loops, sets its counter, or jumps to an empty slot', async () => {
    const { board, axis, rig } = await setUp();
    const { settings } = rig.device().state();
    await board.run((p) =>
      p
        .home(100_000)
        .moveBy(100)
        .repeat(7, (lap) => lap.moveBy(20).moveBy(-5)),
    );
    expect(await axis.position()).toBe(205);
    await board.run((p) => p.add('z', 50).moveBy(10).jump(9));
    await board.runStored(9);
    expect(await axis.position()).toBe(60);
    expect(rig.device().state().settings).toMatchObject(settings);
    expect(rig.device().state().settings['at switch1'] ?? 6144).toBe(6144);
  });

  test('survives a lost reply at any moment', async () => {
    for (let delayMs = 0; delayMs < 900; delayMs += 110) {
      const { board, axis, rig } = await setUp();
      await board.store(1, (p) => p.moveBy(500).jump(2));
      await board.store(2, (p) => p.moveBy(500));
      rig.clock.after(delayMs, () => rig.addFault({ kind: 'lost-reply', count: 1 }));
      await board.runStored(1);
      expect(await axis.position()).toBe(1000);
    }
  });

  test('is polled with Q, and $ goes only at its ends', async () => {
    const { board, sent } = await setUp();
    sent.length = 0;
    await board.run((p) => p.wait(10_000));
    const queries = sent.map((text) => text.slice(2, -1)).filter((text) => /^[Q$]$/.test(text));
    expect(queries.join('')).toMatch(/^\${1,3}Q{20,}\$$/);
  });

  test('that nobody waits for is stopped by its signal, and waitUntilIdle says so', async () => {
    const { board, axis, rig, isMoving } = await setUp();
    const controller = new AbortController();
    await board.run(far, { wait: false, signal: controller.signal });
    controller.abort();
    await rig.advance(1000);
    expect(isMoving()).toBe(false);
    expect(await failure(axis.waitUntilIdle())).toMatchObject({ name: 'AbortError' });
    await axis.waitUntilIdle();
  });
});

test.each(['ezhr17en', 'ez4axis', 'ezquad-servo'])(
  'a %s that restarts into the very program that it was running rejects',
  async (model) => {
    const { bus, rig } = await bench(model);
    const board = bus.device(model);
    await board.store(0, (p) => p.jump(1));
    await board.store(1, (p) => p.moveBy(100).wait(3000));
    rig.clock.after(2000, () => rig.device().setPower('cycle'));
    expect(await failure(board.runStored(1))).toMatchObject({ reason: 'power-loss' });
  },
);

test('a program that an emergency stop ends rejects', async () => {
  const { bus, rig } = await bench('pmc005b3');
  const board = bus.device('pmc005b3');
  await board.set('emergencyStopMode', 12);
  await board.store(1, (p) => p.wait(5000));
  for (const call of [() => board.run((p) => p.moveTo(500_000)), () => board.runStored(1)]) {
    rig.clock.after(500, () => rig.device().setInputs({ estop: 'low' }));
    expect(await failure(call())).toMatchObject({ name: 'MoveError', reason: 'emergency-stop' });
    rig.device().setInputs({ estop: 'high' });
    await board.clearEmergencyStop();
  }
});

test('a program that stalls a servo rejects', async () => {
  const { bus, rig } = await bench('ezquad-servo');
  rig.device().setJammed(1, true);
  expect(await failure(bus.device('ezquad-servo').run((p) => p.moveBy(200)))).toMatchObject({ reason: 'stall' });
});

test.each([
  ['ez4axis', 3, {}, {}],
  ['pmc005b3', 3, {}, {}],
  ['pmc005b3', 5, {}, {}],
  ['ezhr17en', 2, { daughterCard: 'stepper' }, { secondAxis: true }],
])('programs on a %s go on moving axis %i, once it is selected', async (model, number, device, options) => {
  const { bus, rig } = await bench({ model, ...device });
  const board = bus.device(model, options);
  await board.run((p) => p.axis(1).moveBy(7).axis(number));
  await board.run((p) => p.moveBy(100));
  await board.run((p) => p.moveBy(100));
  const { axes } = rig.device().state();
  expect([axes[0].position, axes[number - 1].position]).toEqual([7, 200]);
});

test('X repeats a stored program', async () => {
  const { bus, rig, physical } = await bench('ezhr17en');
  const board = bus.device('ezhr17en');
  await board.store(1, (p) => p.moveBy(100));
  await board.runStored(1);
  await board.command('X');
  await rig.advance(1000);
  expect(physical()).toBe(5200);
});

test('an EZQUAD is never asked for a string of over 64 characters, and still shows a restart', async () => {
  const { bus, rig } = await bench({
    model: 'ezquad-servo',
    programs: { 5: `${'M1'.repeat(10)}${'M10000'.repeat(8)}` },
  });
  const replies = [];
  bus.on('traffic', ({ direction, bytes }) => direction === 'received' && replies.push(bytes.length));
  const board = bus.device('ezquad-servo');
  const axis = board.axis(1);
  await axis.setSpeed(20_000);
  await board.run(longProgram);
  await axis.moveBy(1);
  await board.store(1, longProgram);
  await board.runStored(1);
  await board.runStored(5);
  await board.command(`${board.program(longProgram)}R`);
  await axis.waitUntilIdle();
  await axis.setSpeed(1000);
  expect(await axis.position()).toBe(3001);
  rig.clock.after(2000, () => rig.device().setPower('cycle'));
  expect(await failure(board.run(longProgram))).toMatchObject({ reason: 'power-loss' });
  // A reply has seven bytes beside its data.
  expect(Math.max(...replies)).toBeLessThanOrEqual(64 + 7);
});

test('the pings of a stored program are raised while it is polled', async () => {
  const { bus } = await bench({ model: 'ezhr17en', programs: { 1: 'M200e2', 2: 'gp7M9G20' } });
  const pings = [];
  bus.on('ping', (value) => pings.push(value));
  await bus.device('ezhr17en').runStored(1);
  expect(pings).toEqual(Array(20).fill(7));
});

describe.each(DT_MODELS)('on a %s', (model) => {
  const loop = (p) => p.axis(1).forever((lap) => lap.moveBy(500).wait(900));

  test.each([true, false])('the stop of an axis ends a program that moves it, with wait: %s', async (wait) => {
    const { bus, rig, physical } = await bench(model);
    const board = bus.device(model);
    const outcome = board.run(loop, { wait }).catch(({ reason }) => reason);
    await rig.advance(1000);
    await board.axis(1).stop();
    const stoppedAt = physical();
    await rig.advance(3000);
    expect([physical(), await outcome]).toEqual([stoppedAt, wait ? 'stopped' : undefined]);
  });

  test('waitUntilIdle waits for a program that has yet to move its axis', async () => {
    const { bus, physical } = await bench(model);
    const board = bus.device(model);
    await board.run((p) => p.wait(9000).moveBy(10), { wait: false });
    expect(await failure(board.axis(1).waitUntilIdle({ timeoutMs: 3000 }))).toMatchObject({ name: 'TimeoutError' });
    await board.axis(1).waitUntilIdle();
    expect(physical()).toBe(5010);
  });
});

test('the stop of an axis leaves the program of a PMC005 that moves another', async () => {
  const { bus, rig } = await bench('pmc005b3');
  const board = bus.device('pmc005b3');
  const run = board.run((p) => p.axis(2).wait(2000).moveBy(100));
  await rig.advance(1000);
  await board.axis(1).stop();
  await run;
  expect(await board.axis(2).position()).toBe(100);
});

test.each(['ezhr17en', 'ez4axis', 'pmc005b3'])(
  'a limit that cuts short a move by a distance, which another connection stored on a %s, rejects',
  async (model) => {
    const programs = { 1: 'P50000', 2: 'P300e3', 3: 'P100' };
    const { bus } = await bench({ model, programs, axes: [{ upper: 6000 }] });
    const board = bus.device(model);
    await board.axis(1).enableLimits();
    await board.runStored(2);
    expect(await failure(board.runStored(1))).toMatchObject({ reason: 'limit', targetSteps: 50_400 });
  },
);

test('a stored program of an EZ4AXIS sees input 1 at the threshold that was set', async () => {
  const { bus, rig } = await bench('ez4axis');
  const board = bus.device('ez4axis');
  // 3000 is 0.6 V, and the threshold at power-up is 1.24 V.
  await board.command('at103000R');
  rig.device().setInputs({ switch1: 0.9 });
  await board.store(1, (p) => p.when({ input: 1, is: 'high' }, (then) => then.moveBy(100)));
  await board.runStored(1);
  expect(await board.axis(1).position()).toBe(100);
});

test.each([0, 1, 4, 5, 6, 30])(
  'a reply delay of %i moves by one for a program, and a stop puts it back',
  async (ms) => {
    const { bus } = await bench('ezhr17en');
    const board = bus.device('ezhr17en');
    await board.set('aP', ms);
    await board.store(1, (p) => p.forever((lap) => lap.moveBy(10)));
    await board.runStored(1, { wait: false });
    const during = await board.get('aP');
    await board.stop();
    expect([Math.abs(during - ms), during === 5, await board.get('aP')]).toEqual([1, false, ms]);
  },
);
