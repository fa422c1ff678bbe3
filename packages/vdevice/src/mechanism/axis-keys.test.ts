import { describe, expect, test } from 'vitest';
import { machine } from '../../test/machine.js';
import { sampleSegment } from '../index.js';

const axisOf = (model, keys) => machine(`model: ${model}, axes: [{ ${keys} }]`);
/** How each family is told to go from 0 to a position, at about 1000 steps a second. */
const MOVES = {
  ezhr17en: (to) => `/1V1000A${to}R`,
  ezhr23enhc: (to) => `/1V1000A${to}R`,
  ez4axis: (to) => `/1V1000A${to}R`,
  pmc005b3: (to) => `/1V1000A${to}R`,
  pmc005b4: (to) => `/1V1000A${to}R`,
  kta290: (to) => `@1 SAMV ${to} 100 1000 10`,
  gen2: (to) => `write target_1 ${to}`,
};

describe.each(Object.entries(MOVES))('a %s', (model, moveTo) => {
  const run = (keys, ...targets) => {
    const rig = axisOf(model, keys);
    const start = rig.axis().physical;
    for (const target of targets) rig.send(moveTo(target), 20_000);
    return { ...rig, moved: rig.axis().physical - start };
  };

  test('loses its backlash at each reversal, and counts none of it as lost', () => {
    expect(run('backlash: 30', 1000).moved).toBe(1000);
    expect(run('backlash: 30', 1000, 980).moved).toBe(1000);
    expect(run('backlash: 30', 1000, 600).axis()).toMatchObject({ encoder: 630, lost: 0 });
    expect(run('backlash: 30', 1000, 600, 700).moved).toBe(700);
  });

  test('goes the other way when reversed, and so does its encoder', () => {
    const { moved, axis } = run('reversed: true, lower: -9000', 1000);
    expect([moved, axis().encoder]).toEqual([-1000, -1000]);
  });

  test('shows its carriage in the unit', () => {
    const { axis, kinds } = run('unit: mm, perTurn: 0.5, stepsPerTurn: 400, lower: -0.00125, start: 0', 1000);
    expect([axis().physical, axis().inUnits]).toEqual([1000, { unit: 'mm', physical: 1.25, velocity: 0 }]);
    expect(kinds()).toEqual([]);
  });

  test('stalls past its top speed and not under it', () => {
    // At 400 steps a turn, 60 rpm is 400 steps a second.
    const slow = run('name: focus, stepsPerTurn: 400, motor: { maxRpm: 60 }', 2000);
    expect(slow.moved).toBeLessThan(100);
    expect(slow.axis()).toMatchObject({ position: 2000, lost: 2000 - slow.moved });
    expect(slow.notes).toMatchObject([
      { kind: 'stalled', text: expect.stringMatching(/axis 1 \(focus\).*maxRpm of 60/) },
    ]);
    expect(run('stepsPerTurn: 400, motor: { maxRpm: 2000 }', 2000).moved).toBe(2000);
  });

  test('stalls on a ramp that is too steep', () => {
    const { moved, textOfNote } = run('stepsPerTurn: 400, motor: { maxRpmPerSecond: 100 }', 2000);
    expect([moved < 5, textOfNote('stalled')]).toEqual([true, expect.stringContaining('maxRpmPerSecond')]);
  });

  test('is warned of more than 3000 rpm only where the turn is known and the top speed is not', () => {
    expect(run('stepsPerTurn: 4', 2000)).toMatchObject({ moved: 2000, notes: [{ kind: 'implausible-speed' }] });
    expect(run('stepsPerTurn: 4, motor: { maxRpm: 1000000 }', 2000).notes).toEqual([]);
  });
});

test.each([
  ['ezhr17en', 'microsteps: 16', 'j256P3200', 200],
  ['ezhr17en', 'microsteps: 16', 'P3200', 200],
  ['ezhr23enhc', 'unit: deg, perTurn: 360', 'j1P200', 51_200],
  ['ez4axis', 'microsteps: 1', 'P3200', 200],
  ['pmc005b3', 'microsteps: 16', 'j0P200', 3200],
  ['pmc005b4', 'unit: mm, perTurn: 1', 'j128P25600', 3200],
])('a %s with { %s } goes as far on %s as the resolution says', (model, keys, command, steps) => {
  const { send, axis, notes } = axisOf(model, keys);
  send(`/1V500${command}R`, 60_000);
  expect([axis().physical - 5000, notes]).toEqual([steps, []]);
});

test('the second axis of an EZHR starts at half steps, and a power cut brings back the usual resolution', () => {
  const { send, axis, device } = machine(
    'model: ezhr17en, daughterCard: stepper, axes: [{}, { unit: mm, perTurn: 8, start: 0 }]',
  );
  send('/1aM2j16V1000P3200R', 5000);
  device.setPower('cycle');
  send('/1aM2V1000P400R', 5000);
  expect(axis(2).inUnits.physical).toBe(16);
});

test('the rpm of the second axis of an EZHR goes by its 400 half steps a turn', () => {
  const moved = (speed) => {
    const { send, axis } = machine('model: ezhr17en, daughterCard: stepper, axes: [{}, { motor: { maxRpm: 60 } }]');
    send(`/1aM2V${speed}P2000R`, 9000);
    return axis(2).physical - 5000;
  };
  expect(moved(400)).toBe(2000);
  expect(moved(401)).toBeLessThan(100);
});

test('a j that the rig cannot follow gets one warning, and 328 turns a second gets another', () => {
  const plain = axisOf('ezhr17en', '');
  for (const command of ['j256', 'j16P3200', 'j8', 'j1V65600P100000']) plain.send(`/1${command}R`, 3000);
  expect(plain.notes).toMatchObject([{ level: 'warning', text: expect.stringContaining('"microsteps"') }]);
  const known = axisOf('ezhr17en', 'microsteps: 256');
  known.send('/1j1V65600P100000R', 3000);
  expect(known.notes).toMatchObject([{ level: 'warning', text: expect.stringContaining('3000 rpm') }]);
});

test.each(['ezhr17en', 'ez4axis', 'pmc005b4'])('a %s turns at its minCurrent, and not below or with none', (model) => {
  const moved = (keys, current) => {
    const { send, axis } = axisOf(model, keys);
    send(`/1m${current}P100R`, 5000);
    return axis().physical - 5000;
  };
  const least = 'motor: { minCurrent: 30 }';
  expect([moved(least, 30), moved(least, 29), moved('', 1), moved('', 0)]).toEqual([100, 0, 100, 0]);
});

test('a stalled stepper stays so when it is slowed on the fly, and position correction notices it', () => {
  const keys = 'motor: { maxRpm: 300 }';
  const open = axisOf('ezhr17en', keys);
  open.send('/1V300000P0R', 1000);
  const { physical } = open.axis();
  open.send('/1V1000R', 1000);
  expect(open.axis()).toMatchObject({ physical, velocity: 1000 });
  const closed = axisOf('ezhr17en', keys);
  closed.send('/1n16V300000P100000R', 1000);
  expect(closed.kinds()).toEqual(['stalled', 'overload']);
});

test('a note gives a hard stop in the unit, and the state gives the velocity of the carriage', () => {
  const { send, axis, textOfNote } = axisOf(
    'ezhr17en',
    'unit: mm, perTurn: 2, start: 1, stops: [0.1, 2], reversed: true',
  );
  send('/1V12800P100000R', 1000);
  expect(axis().inUnits.velocity).toBe(-0.5);
  send('', 2000);
  expect([axis().velocity, axis().inUnits]).toEqual([12_800, { unit: 'mm', physical: 0.1, velocity: 0 }]);
  expect(textOfNote('hard-stop')).toContain('at 0.1 mm');
});

describe.each([
  ['an EZQUAD', 'model: ezquad-servo, axes: [{ KEYS }]', '', 1],
  ['a DC servo card', 'model: ezhr17en, daughterCard: dc-servo, axes: [{}, { KEYS }]', 'aM2N8', 2],
])('%s', (_, device, select, number) => {
  const servo = (keys, command, durationMs) => {
    const rig = machine(device.replace('KEYS', keys));
    rig.send(`/1${select}${command}R`, durationMs);
    return { ...rig, moved: () => rig.axis(number).physical - 5000 };
  };

  test('runs at its top speed, and overloads if it is still behind after 10 s', () => {
    // 30 rpm is 2000 counts a second.
    const late = servo('motor: { maxRpm: 30 }', 'V8000L1000P16000', 4000);
    expect([late.moved(), late.axis(number).moving]).toEqual([expect.closeTo(8000, -1), true]);
    late.clock.advance(60_000);
    expect([late.moved(), late.kinds()]).toEqual([16_000, ['servo-lags']]);
    const lost = servo('motor: { maxRpm: 30 }', 'V8000L1000P30000', 60_000);
    expect([lost.moved(), lost.kinds()]).toEqual([expect.closeTo(20_000, -1), ['servo-lags', 'overload']]);
  });

  test('has lost nothing once it has homed, however far behind it was', () => {
    const { axis, kinds } = servo('motor: { maxRpm: 30 }', 'V8000L1000Z100000', 9000);
    expect([axis(number), kinds()]).toMatchObject([{ position: 0, physical: 0, lost: 0 }, ['servo-lags']]);
  });

  test('speeds up only as its current allows', () => {
    // Half of 60 rpm a second is 2000 counts a second squared.
    const { moved, clock } = servo('motor: { maxRpmPerSecond: 60 }', 'm50V8000L1000P16000', 2000);
    expect(moved()).toBeCloseTo(4000, -1);
    clock.advance(7000);
    expect(moved()).toBe(16_000);
  });

  test('overloads with no current, and takes up its backlash', () => {
    const dead = servo('', 'm0P100', 11_000);
    expect([dead.moved(), dead.kinds()]).toEqual([0, ['stalled', 'overload']]);
    const slack = servo('backlash: 50', 'V1000P1000D300', 20_000);
    expect([slack.moved(), slack.kinds()]).toEqual([700, []]);
  });
});

test('torque mode and an arc keep to the top speed of a servo', () => {
  const { send, axis, kinds } = machine(
    'model: ezquad-servo, axes: [{ motor: { maxRpm: 15 } }, { motor: { maxRpm: 15 } }]',
  );
  send('/1aaA2000aaW3000aaC1024R', 9000);
  expect([axis(1).physical, axis(2).physical, kinds()]).toEqual([5000, 5000, ['servo-lags', 'servo-lags']]);
  send('/1h50R', 5000);
  expect(axis().physical).toBeCloseTo(9900, -2);
});

test.each([
  ['ezhr17en', 'reversed: true', '/1Z1000R'],
  ['ezhr17en', '', '/1F1Z1000R'],
  ['pmc005b3', 'reversed: true', '/1Z1000R'],
  ['gen2', 'reversed: true', 'write limit_1 0'],
])('a %s with { %s } that homes away from its sensor on %s is told of F and reversed', (model, keys, command) => {
  const { send, textOfNote } = axisOf(model, keys);
  send(command, 100);
  expect(textOfNote('home-runs-away')).toMatch(/\bF1?\b.*"reversed"|"reversed".*\bF1?\b/);
});

test('a Gen2, which a fresh rig has homed, is told at once that a reversed motor cannot home', () => {
  expect(axisOf('gen2', 'reversed: true').kinds()).toEqual(['home-runs-away']);
  expect(axisOf('gen2', 'backlash: 5').kinds()).toEqual([]);
});

test('home is the same place at any resolution and with backlash, and a reversed motor finds its index', () => {
  const homed = (keys, command) => {
    const { send, axis, kinds } = axisOf('ezhr17en', keys);
    send(`/1${command}R`, 60_000);
    return [axis().physical, axis().position, ...kinds()];
  };
  // Phase zero comes every 1024 steps from the start at 5000.
  expect(homed('microsteps: 256', 'j16V1000Z1000')).toEqual([-120, 0]);
  // The rotor is 100 further on than the carriage.
  expect(homed('backlash: 100', 'Z10000')).toEqual([-20, 0]);
  // The index is at 51200, and the next phase zero at 5000 + 46 x 1024.
  expect(homed('reversed: true', 'V5000N2Z60000')).toEqual([52_104, 0]);
});

test("a board's own notes give the name of an axis too", () => {
  const { send, notes } = axisOf('ezhr17en', 'name: focus, upper: 6000');
  send('/1n2P2000R', 1000);
  expect(notes[0].text).toMatch(/^axis 1 \(focus\) stopped/);
});

test('a carriage rests through its backlash, whether or not an encoder mode is watching', () => {
  for (const modes of ['n0', 'aC1000n16']) {
    const { send, axis } = axisOf('ezhr17en', 'unit: steps, perTurn: 51200, backlash: 100, lower: 4950');
    send(`/1${modes}V1000L65000D0R`, 60.5);
    expect(axis()).toMatchObject({ position: -60, lost: 0, inUnits: { physical: 5000, velocity: 0 } });
    send('', 100);
    expect(axis()).toMatchObject({ position: -160, lost: 0, inUnits: { physical: 4940, velocity: -1000 } });
  }
});

test('a band trips between its ends only, and a wheel in degrees does not drift', () => {
  const slot = axisOf('ezhr17en', 'upper: [6000, 6100]');
  const readings = [999, 1000, 1100, 1101].map((to) => slot.send(`/1A${to}R`, 1000) && slot.state().inputs.opto2);
  expect(readings).toEqual([0, 3.3, 3.3, 0]);
  const wheel = axisOf('kta290', 'unit: deg, perTurn: 7, stepsPerTurn: 200, period: 360, start: 0, lower: [-7, 7]');
  // 700 turns of the wheel are 36,000 of the motor, and the band ends 200 steps on.
  for (const [steps, level] of [
    [7_200_200, 3.3],
    [1, 0],
  ]) {
    wheel.device.push(1, steps);
    expect(wheel.state().inputs['axis1.limit']).toBe(level);
  }
});

test('an open input reads high, but is inactive on a KTA-290', () => {
  expect(axisOf('ezhr17en', 'lower: open, upper: OPEN').state().inputs).toMatchObject({ opto1: 3.3, opto2: 3.3 });
  expect(axisOf('pmc005b3', 'upper: open').state().inputs['axis1.upper']).toBe(3.3);
  expect(axisOf('kta290', 'upper: open, sensors: active-low').state().inputs['axis1.limit']).toBe(0);
});

test.each(['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b3'])('a %s warns once of limits with no sensor', (model) => {
  const notesFor = (keys) => {
    const { send, notes } = axisOf(model, keys);
    send('/1n2n0n2R');
    return notes;
  };
  expect(notesFor('')).toMatchObject([{ level: 'warning', text: expect.stringContaining('"upper: open"') }]);
  expect([...notesFor('upper: open'), ...notesFor('upper: 9000')]).toEqual([]);
});

test('a Gen2 with backlash has the same travel on a fresh rig as its own sweep finds', () => {
  const { send, device, clock } = axisOf('gen2', 'upper: 2001, backlash: 40');
  const fresh = send('read setup_limit_1', 100);
  device.setPower('cycle');
  clock.advance(60_000);
  expect([fresh, send('read setup_limit_1', 100)]).toEqual([
    expect.stringContaining('1960'),
    expect.stringContaining('1960'),
  ]);
});

test('segments survive JSON, and a run without end is known as one', () => {
  const { simulation, send, device, clock } = axisOf('ezhr17en', 'backlash: 100');
  const segments = [];
  simulation.on('segment', ({ segment }) => segments.push(JSON.parse(JSON.stringify(segment))));
  send('/1V1000L65000D0R', 5000);
  const at = (timeMs) =>
    sampleSegment(
      segments.findLast(({ startMs }) => startMs <= timeMs),
      timeMs,
    ).physical;
  expect([at(50), at(1100), device.runsWithoutEnd(1)]).toEqual([5000, expect.closeTo(4000, 1), true]);
  expect(device.stretch(1).sampleAt(clock.nowMs)).toMatchObject({ physical: expect.closeTo(at(5000), 6) });
  send('/1T', 100);
  expect(device.runsWithoutEnd(1)).toBe(false);
});
