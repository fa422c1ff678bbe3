import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { IdleLaps } from './idle-laps.js';

const words = (text) => text.split(' ');
const FLOW = 'g G G2 M0 M1 M7 e1 e2 p1 z0 z9 V900 V2000 A0 A5 P3';
const ALLMOTION = `${FLOW} S01 S11 S02 S12 S13 S03 H11 J0 J1 J3 ap1 ap0 f1 f0 n2 n0 n8192 N3 N1 at316000 at300100`;
const STEPPER_INPUTS = words('switch1 switch2 opto2');
const BOARDS = [
  [{ model: 'ezhr17en' }, `${ALLMOTION} n8 n1 B4 F1 F0`, STEPPER_INPUTS],
  [{ model: 'ezhr17en', potentiometer: true, axes: [{ start: 6140 }] }, ALLMOTION, STEPPER_INPUTS],
  // Short lists, so that the commands which matter to each other meet often.
  [
    { model: 'ez4axis', potentiometer: true, axes: [{ start: 6140 }] },
    'at306160S03J1 at306120S13J2 M1 M7',
    ['switch1'],
  ],
  [{ model: 'ezhr17en', daughterCard: 'bidirectional-current' }, 'O1M1 I1M7 aM2 V9M1 V5M7 S01 e1', ['switch1']],
  [{ model: 'ezhr17en', daughterCard: 'logic' }, `${ALLMOTION} O1 I1 l50 l0 aM2 aM1`, STEPPER_INPUTS],
  [{ model: 'ez4axis' }, `${ALLMOTION} aM2 aM1 an16 A0,5`, STEPPER_INPUTS],
  [{ model: 'ezquad-servo' }, `${ALLMOTION} aJ1 aaJ1 aK1,1,1,1 r0 r1 h5 h0 aM2 aM1`, words('axis1.adc1 axis1.adc2')],
  [
    { model: 'pmc005b3' },
    `${FLOW} B0 B40 C0 E0 W1 J25601 J0 K0 K3 O0 O1 n1 n0 n8 X1 Y1 I12 !`,
    words('estop axis1.lower'),
  ],
];

function scenario([device, commands, inputs]) {
  const body = fc.array(fc.constantFrom(...words(commands)), { maxLength: 5 }).map((list) => list.join(''));
  const happening = fc.oneof(
    fc.record({ input: fc.constantFrom(...inputs), level: fc.constantFrom('low', 'high', 0.01) }),
    fc.record({ send: fc.constantFrom(...words('Q ?0 ?8 ?2 $ ?4 V500 n2 n0 P2 R T l50R')) }),
    fc.record({ push: fc.integer({ min: -80, max: 80 }) }),
  );
  const waitMs = fc.oneof(
    fc.nat(60),
    fc.nat(480).map((eighths) => eighths / 8),
  );
  return fc.tuple(
    fc.constant(device),
    fc.tuple(body, body, body),
    fc.array(fc.tuple(waitMs, happening), { maxLength: 8 }),
  );
}

function play([model, [loop, first, second], happenings]) {
  const { ask, wait, write, device, simulation, notes } = bench([model]);
  const pulses = [];
  simulation.on('output', ({ timeMs, name, value }) => pulses.push([timeMs.toFixed(4), name, value]));
  ask(`/1s1${first}e2R\r`, 1000);
  ask(`/1s2${second}R\r`, 1000);
  write(`/1g${loop}GR\r`);
  const seen = [...happenings, [40, {}]].map(([waitMs, { input, level, send, push }]) => {
    const replies = wait(waitMs);
    const { running, ready, settings, axes } = device.state();
    if (input) device.setInputs({ [input]: level });
    if (send) write(`/1${send}\r`);
    if (push) device.push(1, push);
    return [
      replies,
      running,
      ready,
      settings,
      axes.map(({ position, physical, encoder }) => [position, physical, encoder]),
    ];
  });
  expect(notes.join('\n')).not.toContain('crashed');
  return [seen, pulses];
}

test('a program gives the same outputs, replies and positions whether or not its idle laps are left out', () => {
  const rule = IdleLaps.prototype.pauseAt;
  let isOn = true;
  let sleeps = 0;
  IdleLaps.prototype.pauseAt = function (place) {
    const round = isOn ? rule.call(this, place) : undefined;
    if (round) sleeps++;
    return round;
  };
  try {
    fc.assert(
      fc.property(fc.oneof(...BOARDS.map(scenario)), (each) => {
        isOn = false;
        const everyLap = play(each);
        isOn = true;
        expect(play(each)).toEqual(everyLap);
      }),
    );
  } finally {
    IdleLaps.prototype.pauseAt = rule;
  }
  expect(sleeps).toBeGreaterThan(10);
});
