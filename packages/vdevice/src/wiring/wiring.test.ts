import { expect, test } from 'vitest';
import { machine } from '../../test/machine.js';
import { probe } from '../../test/probe.js';

const EZHR = 'model: ezhr17en';
const RAMP = 'from: a.axis1, points: [[6000, 0], [7000, 3.3]]';

/** A board whose lamp copies its button at once, and which keeps each level that it has seen. */
function mirror(seen = []) {
  const powerUp = (context) => ({
    receive: () => context.setOutput('lamp', 1),
    inputChanged(name) {
      seen.push([context.nowMs, context.input(name)]);
      context.setOutput('lamp', Number(context.input(name) > 1));
    },
  });
  return { ...probe, powerUp };
}

test('each edge reaches another bus at the time that it is made, even with no time between', () => {
  const seen = [];
  const { send } = machine([EZHR, 'model: probe'], ['from: a.driver1, to: b.button'], { models: [mirror(seen)] });
  send('/1M7J1J0J1M3J0R', 100);
  expect(seen).toEqual([
    [7, 3.3],
    [7, 0],
    [7, 3.3],
    [10, 0],
  ]);
});

test('a burst of pulses from one command arrives whole', () => {
  const seen = [];
  const powerUp = (context) => ({
    receive() {
      for (let edge = 1; edge <= 6000; edge++) context.setOutput('lamp', edge % 2);
    },
  });
  const models = [mirror(seen), { ...probe, name: 'pulser', powerUp }];
  const { send, kinds } = machine(['model: pulser', 'model: probe'], ['from: a.lamp, to: b.button'], { models });
  send('1');
  expect([seen.filter(([, volts]) => volts > 0).length, kinds()]).toEqual([3000, []]);
});

test('a board that waits for pulses counts those of no length too', () => {
  const { boards } = machine([EZHR, EZHR], ['from: a.driver1, to: b.switch1']);
  boards[1].send('/1gH11P1H01G0R');
  boards[0].send('/1gJ1J0M5G40R', 1000);
  expect(boards[1].axis().position).toBe(40);
});

test('the two bits of one command arrive together', () => {
  const { boards } = machine([EZHR, EZHR], ['from: a.driver1, to: b.switch1', 'from: a.driver2, to: b.switch2']);
  boards[1].send('/1H11S02P5R');
  boards[0].send('/1J3R', 100);
  expect(boards[1].axis().position).toBe(5);
});

test('a wire has its level from the start, drops when its source loses power, and a reset restores it', () => {
  const { boards, simulation, clock } = machine(
    [`${EZHR}, programs: { 0: S01P5 }`, 'model: kta290'],
    ['from: b.relay1, to: a.switch1', 'from: b.relay1, to: a.opto1, invert: true'],
  );
  const levels = () => [boards[0].state().inputs.switch1, boards[0].state().inputs.opto1];
  boards[1].send('@1 REL1 1', 100);
  expect([boards[0].axis().position, ...levels()]).toEqual([0, 3.3, 0]);
  boards[1].device.setPower('cycle');
  clock.advance(0);
  expect(levels()).toEqual([0, 3.3]);
  boards[1].send('@1 REL1 1', 100);
  simulation.reset();
  expect(levels()).toEqual([0, 3.3]);
});

test('the user and a fault win over a wire until they let go', () => {
  const { boards, simulation } = machine([EZHR, EZHR], ['from: a.driver1, to: b.switch1']);
  const [a, b] = boards;
  b.device.setInputs({ switch1: 'low' });
  b.send('/1H11P5R');
  a.send('/1J1R', 100);
  simulation.addFault({ kind: 'stuck-sensor', device: 'b', input: 'switch1', value: 'low' });
  b.device.setInputs({ switch1: 'auto' });
  b.send('', 100);
  expect(b.axis().position).toBe(0);
  simulation.clearFaults();
  b.send('', 100);
  expect(b.axis().position).toBe(5);
});

test('points give straight lines, level past the ends, and follow an output too', () => {
  const { boards, device } = machine(
    [EZHR, 'model: kta290', 'model: gen2, subclass: led'],
    [
      'from: a.axis1, to: b.an1, points: [[6000, 1], [7000, 5], [9000, 3]]',
      'from: c.led1, to: b.an2, points: [[0, 0], [100, 10]]',
    ],
  );
  const levels = [0, 1250, 1750, 5000].map((steps) => {
    device.push(1, steps);
    return boards[1].state().inputs.an1;
  });
  boards[2].send('write 0x40 250', 100);
  expect([...levels, boards[1].state().inputs.an2]).toEqual([1, 2, 4, 3, 2.5]);
});

// 6145 of 16368 is the first reading above the threshold, and 6144.5 rounds to it: 375.4 steps up the ramp.
test.each([
  ['H11J1', 1375.4],
  ['at110000H11J1', 1611],
  ['gS01J1G0', 1375.4],
  ['gS01J1M10G0', 1380],
])('%s wakes when a carriage takes its input past the threshold', (program, timeMs) => {
  const { boards, simulation } = machine([EZHR, EZHR], [`${RAMP}, to: b.switch1`]);
  const times = [];
  simulation.on('output', (event) => times.push(event.timeMs));
  boards[1].send(`/1${program}R`);
  boards[0].send('/1V1000L65000P3000R', 5000);
  expect(times).toEqual([expect.closeTo(timeMs, program.startsWith('gS01J1G') ? -0.4 : 1)]);
});

test('a peak that a move only passes over is seen on both flanks', () => {
  const seen = [];
  const wire = 'from: a.axis1, to: b.button, points: [[6000, 0], [6010, 3.3], [6020, 0]]';
  const { send } = machine([EZHR, 'model: probe'], [wire], { models: [mirror(seen)] });
  send('/1V1000L65000P3000R', 5000);
  expect(seen.slice(0, 2).map(([timeMs, volts]) => [Math.round(timeMs), volts > 1.65])).toEqual([
    [1005, true],
    [1015, false],
  ]);
});

test('a wire replaces a sensor, as a limit and as a home', () => {
  const kta = machine('model: kta290, axes: [{ upper: 5100 }]', [`${RAMP}, to: a.axis1.limit`]);
  kta.send('@1 RMOV 3000', 60_000);
  expect([kta.axis().physical, kta.state().inputs['axis1.limit'] > 1.65]).toEqual([6501, true]);
  const pmc = machine('model: pmc005b3', ['from: a.axis1, to: a.axis1.lower, points: [[2000, 3.3], [3001, 0]]']);
  pmc.send('/1Z10000R', 60_000);
  expect(pmc.axis()).toMatchObject({ physical: 2500, position: 0 });
});

test('a loop of wires that oscillates is slowed down and noted, and time goes on', () => {
  const wires = ['from: a.lamp, to: b.button', 'from: b.lamp, to: a.button, invert: true'];
  const { send, clock, kinds, state } = machine(['model: probe', 'model: probe'], wires, { models: [mirror()] });
  send('1');
  expect(clock.runUntil(1000, 5000)).toBe(true);
  expect([new Set(kinds()), state().error]).toEqual([new Set(['wire-oscillates']), undefined]);
});

test('two programs that answer each other with no wait do not stop the clock', () => {
  const wires = ['from: a.driver1, to: b.switch1', 'from: b.driver1, to: a.switch1, invert: true'];
  const { boards, clock, kinds } = machine([EZHR, EZHR], wires);
  for (const { send } of boards) send('/1gH11J1H01J0G0R');
  expect([clock.runUntil(1000, 20_000), kinds()]).toEqual([true, []]);
});

test('a duty cycle on a wire gets a warning', () => {
  const { send, kinds } = machine(['model: ezquad-servo', EZHR], ['from: a.axis1.driver1, to: b.switch1']);
  send('/1aK1,1,10,10R', 10);
  expect(kinds()).toEqual(['wire-misses-pulses']);
});

test("a solenoid's duty cycle gets that warning too, in either direction, unless it is 100%", () => {
  const kindsAfter = (command) => {
    const { send, kinds } = machine(['model: pmc005b4', EZHR], ['from: a.solenoid1, to: b.switch1']);
    send(`/1${command}R`, 10);
    return kinds();
  };
  expect([`J${100 * 256 + 1}`, `J${50 * 256 + 1}`, `K0J${50 * 256 + 1}`].map(kindsAfter)).toEqual([
    [],
    ['wire-misses-pulses'],
    ['wire-misses-pulses'],
  ]);
});
