import { ALLMOTION_MODELS } from '@vbus/proto-allmotion';
import { PMC_MODELS } from '@vbus/proto-pmc';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';

const DIALECTS = { ...ALLMOTION_MODELS, ...PMC_MODELS };
const MAX_EVENTS_PER_MS = 200;
const axes = [{ start: 300, upper: 2000, stops: [-200, 2500], stepsPerCount: 2, stepsPerTurn: 400 }];
const LOADED = {
  backlash: 30,
  period: 2400,
  lower: [0, 50],
  motor: { maxRpm: 3000, maxRpmPerSecond: 1e6, minCurrent: 10 },
};
const PEAK = [
  [0, 0],
  [400, 3.3],
  [900, 0],
];
const SLOPE = [
  [0, 3.3],
  [1, 0],
];

/** These would change how the board is reached, and it would rightly not answer. */
const UNREACHABLE = ['b', 'aB', 'R'];
const SILENT_MODE = 256;
const LIKELY = ['A', 'P', 'D', 'Z', 'g', 'G', 'n', 'N', 'an', 'aM', 'e', 'aA', 'aW', 'aaA', 'aaC', 'aj', 'h', 'C', 'u'];

function operandOf(row, name) {
  const inRange = (operand) =>
    fc
      .constantFrom(...operand)
      .chain(([min, max]) =>
        fc.oneof(
          fc.integer({ min, max }),
          fc.integer({ min: Math.max(min, -3000), max: Math.min(max, Math.max(min, 3000)) }),
        ),
      );
  if (row.fields) return fc.tuple(...row.fields.map(inRange));
  if (!row.operand) return fc.constant('');
  const bits = row.bits && fc.subarray(Object.keys(row.bits).map(Number)).map((set) => set.reduce((a, b) => a + b, 0));
  const one = (bits ?? inRange(row.operand)).map((value) => (name === 'n' ? value & ~SILENT_MODE : value));
  return row.axes === 'list' ? fc.oneof(one, fc.array(fc.option(one), { maxLength: 4 })) : one;
}

function stringsOf({ commands }) {
  const names = Object.keys(commands).filter((name) => !UNREACHABLE.includes(name));
  const written = (list) =>
    fc.oneof(...list.map((name) => operandOf(commands[name], name).map((operand) => `${name}${operand}`)));
  const inStrings = names.filter((name) => !commands[name].immediate);
  const command = fc.oneof(written(inStrings), written(inStrings.filter((name) => LIKELY.includes(name))));
  const string = fc.array(command, { maxLength: 8 }).map((list) => `${list.join('')}R`);
  const stored = fc.tuple(fc.constantFrom(0, 1, 12, 13), string).map(([slot, text]) => `s${slot}${text}`);
  return fc.oneof({ arbitrary: string, weight: 6 }, command, stored, written(names), fc.constant('T'));
}

/** Runs the clock, and fails instead of hanging if the board spins. */
function pass({ simulation: { clock } }, durationMs) {
  expect(clock.runUntil(clock.nowMs + durationMs, 500 + durationMs * MAX_EVENTS_PER_MS), 'the board spins').toBe(true);
}

function expectAnswer(rig) {
  // The first T can fall into the second of a store, and so can the second if the string reaches one meanwhile.
  for (let round = 0; round < 3; round++) {
    rig.write('\r/1T\r');
    pass(rig, 1001);
  }
  rig.wait(0);
  expect(rig.notes.join('\n')).not.toContain('crashed');
  expect(rig.ask('/1&\r')).toContain(DIALECTS[rig.device.spec.model.name].identity);
  for (const { position, physical, encoder } of rig.device.state().axes) {
    expect([position, physical, encoder].every(Number.isInteger)).toBe(true);
  }
}

test('a scan that outruns its encoder at once does not spin through its retries', () => {
  const rig = bench([{ model: 'ezhr17en', axes }]);
  rig.write('/1au64999n8aW2158aA151843800R\r');
  pass(rig, 30);
  expectAnswer(rig);
});

describe.each([
  { model: 'ezhr17en' },
  { model: 'ezhr17en', daughterCard: 'logic', potentiometer: true },
  { model: 'ezhr23enhc', daughterCard: 'dc-servo' },
  { model: 'ez4axis' },
  { model: 'ezquad-servo' },
  { model: 'pmc005b3' },
  { model: 'pmc005b4' },
])('%j', (device) => {
  const { inputs, outputs, axes: usualAxes } = bench([device]).device.spec.hardware;
  const step = fc.oneof(
    { arbitrary: fc.record({ send: stringsOf(DIALECTS[device.model]) }), weight: 6 },
    { arbitrary: fc.record({ waitMs: fc.constantFrom(0, 1, 30, 400, 1100) }), weight: 4 },
    fc.record({
      input: fc.constantFrom(...inputs.map(({ name }) => name)),
      drive: fc.constantFrom('low', 'high', 'auto', 1.3),
    }),
    fc.record({ jammed: fc.boolean() }),
    fc.record({ push: fc.integer({ min: -300, max: 300 }) }),
    fc.record({ power: fc.constant('cycle') }),
  );

  const input = fc.constantFrom(...inputs.map(({ name }) => `x.${name}`));
  const machine = fc.uniqueArray(input, { minLength: 2, maxLength: 2 }).map(([first, second]) => ({
    axes: usualAxes.map(() => ({ ...axes[0], ...LOADED })),
    wires: [
      { from: 'x.axis1', to: first, points: PEAK },
      { from: `x.${outputs[0].name}`, to: second, points: SLOPE },
    ],
  }));

  test('answers after any commands, inputs, jams and power cuts, on a plain rig or a loaded machine', () => {
    fc.assert(
      fc.property(
        fc.array(step, { maxLength: 24, size: 'max' }),
        fc.oneof(fc.constant({ axes }), machine),
        (steps, keys) => {
          const rig = bench([{ ...device, id: 'x', axes: keys.axes }], { wires: keys.wires });
          for (const { send, waitMs = 0, input, drive, jammed, push, power } of steps) {
            if (send !== undefined) rig.write(`/1${send}\r`);
            if (input) rig.device.setInputs({ [input]: drive });
            if (jammed !== undefined) rig.device.setJammed(1, jammed);
            if (push) rig.device.push(1, push);
            if (power) rig.device.setPower(power);
            pass(rig, waitMs);
          }
          expectAnswer(rig);
        },
      ),
    );
  });

  test('answers after any bytes, split anywhere', () => {
    const byte = fc.oneof(
      fc.constantFrom(...'/\x02\x03\r\n\b1_?APgGR,-05', '/1', 'R\r'),
      fc.nat(255).map(String.fromCharCode),
    );
    fc.assert(
      fc.property(fc.array(fc.array(byte, { maxLength: 300 }), { maxLength: 30, size: 'max' }), (chunks) => {
        const rig = bench([device]);
        for (const chunk of chunks) {
          rig.write(chunk.join('').replace(/[nb]/g, 'x'));
          pass(rig, 1);
        }
        expectAnswer(rig);
      }),
    );
  });
});
