// Ranges and defaults, written down from the manuals and not from the tables. Each span is tried on a board at both
// ends and one past each.
import { ALLMOTION_MODELS } from '@vbus/proto-allmotion';
import { REGISTERS } from '@vbus/proto-gen2';
import { COMMANDS } from '@vbus/proto-kta';
import { PMC_MODELS } from '@vbus/proto-pmc';
import { describe, expect, test } from 'vitest';
import { bench } from '../../test/bench.js';

/** For `0 5..9`, each value to try and whether it is inside. */
function trials(text) {
  const spans = text.split(' ').map((span) => span.split('..').map(Number));
  const isInside = (value) => spans.some(([min, max = min]) => value >= min && value <= max);
  const values = spans.flatMap(([min, max = min]) => [min - 1, min, max, max + 1]);
  return [...new Set(values)].map((value) => [value, isInside(value)]);
}

function expectRange(text, takes) {
  const expected = trials(text);
  expect(expected.map(([value]) => [value, takes(value)])).toEqual(expected);
}

const each = (list, span) => list.map(span).join(' ');
const AXES = [1, 2, 3, 4];
const INT32 = '-2147483648..2147483647';
const POSITION = '-2147483648..2147483648';
const LIMIT_PAIRS = AXES.flatMap((axis) => [`${axis}1`, `${axis}2`]);

// A row is the spans, and for a setting its default. Where the manuals give neither, the row holds our choice.
const ALLMOTION = {
  A: [POSITION],
  P: [POSITION],
  D: [POSITION],
  z: [POSITION],
  Z: ['0..2147483648'],
  f: ['0..1', 0],
  ap: ['0..15', 0],
  G: ['0..30000'],
  M: ['0..29999'],
  m: ['0..100', 25],
  n: ['0..128000', 0],
  b: ['9600 19200 38400..230400', 9600],
  aP: ['0..30000', 5],
  ao: ['0..20000', 0],
  am: ['0..20000', 256],
  ar: ['5073'],
};
const STEPPER = {
  ...ALLMOTION,
  F: ['0..1', 0],
  B: ['0..65000', 0],
  s: ['0..15'],
  e: ['0..15'],
  h: ['0..50', 10],
  p: ['0..65000'],
  d: ['0..65000', 10],
  K: ['0..65000', 0],
  J: ['0..3', 0],
  ad: ['0..20000', 50],
  aC: ['1..65000', 50],
  ac: ['0..65000', 20],
  aE: ['1000..1000000', 1000],
  au: ['1..64999', 10],
  x: ['1..10000', 10],
  u: ['1..65000', 0],
  an: ['0..131071', 0],
  aB: ['49520..49522 496000..496094 496096..496127', 49_520],
};
const EZHR = {
  ...STEPPER,
  V: ['1..16777216', 305_064],
  v: ['0..16777216', 0],
  c: ['0..16777216', 0],
  L: ['0..65000', 1000],
  H: ['1..4 11..14'],
  S: ['1..4 11..14'],
  j: ['1 2 4 8 16 32 64 128 256', 256],
  N: ['1..6 8 32', 1],
  o: ['0..3000', 1500],
  aA: ['0..2147483648', 0],
  aW: ['0..2147483648', 0],
  aM: ['1..2', 1],
  l: ['0..500', 0],
  O: ['1'],
  I: ['1'],
  at: [each(AXES, (input) => `${input}00000..${input}16368`)],
  aj: ['0..65000', 0],
  w: ['0..65000', 1000],
  y: ['0..65000', 2500],
  aw: ['0..65000', 0],
  ax: ['0..65000', 0],
  ay: ['0..65000', 0],
};
const EZ4AXIS_CONDITIONS = `1..4 11..14 ${each(AXES, (axis) => `${axis}01..${axis}02 ${axis}11..${axis}12`)}`;
const EZ4AXIS = {
  ...STEPPER,
  V: ['1..59900', 568],
  v: ['0..59900', 0],
  c: ['0..59900', 0],
  L: ['0..65000', 10],
  aL: ['0..65000', 10],
  aaL: ['0..65000', 0],
  H: [EZ4AXIS_CONDITIONS],
  S: [EZ4AXIS_CONDITIONS],
  j: ['16', 16],
  N: ['1..6', 1],
  aM: ['1..4', 1],
  at: [each([...AXES, ...LIMIT_PAIRS], (input) => `${input}00000..${input}16368`)],
  T: ['0..4'],
  '?aa': ['0..4'],
};
const EZQUAD_CONDITIONS = each(['', ...AXES], (axis) => `${axis}01..${axis}04 ${axis}11..${axis}14`);
const EZQUAD = {
  ...ALLMOTION,
  aM: ['1..4', 1],
  r: ['0..1', 1],
  aaA: ['0..90000', 0],
  aaI: ['0..1024', 0],
  aaW: ['1..20000', 1000],
  aaC: ['1..2048'],
  an: ['0 65536', 0],
  V: ['1..99999999', 568],
  L: ['0..64999', 10],
  H: [EZQUAD_CONDITIONS],
  S: [EZQUAD_CONDITIONS],
  s: ['0..63'],
  e: ['0..63'],
  h: ['0..50', 0],
  N: ['0..3', 1],
  u: ['1..24999', 10_000],
  au: ['1..64999', 0],
  J: ['0..15', 0],
  aJ: ['0..15'],
  aaJ: ['0..15'],
  ak: ['250..511', 511],
  aak: ['250..511', 511],
  ad: ['0..65535', 50],
  K: ['0..64999', 0],
  p: ['0..64999'],
  at: [each([...AXES, ...LIMIT_PAIRS], (input) => `${input}00000..${input}65535`)],
  T: ['0..4'],
  '?aa': ['0..4'],
  w: ['0..65000', 1000],
  x: ['0..65000', 0],
  y: ['0..65000', 2500],
};
const PMC005B3 = {
  ...Object.fromEntries([...'ABPCDEz'].map((name) => [name, [INT32]])),
  W: ['1..4'],
  Z: ['0..2147483647'],
  V: ['0..64000', 16_000],
  L: ['0..65000', 100],
  G: ['0..30000'],
  s: ['0..15'],
  e: ['0..15'],
  m: ['0..125', 25],
  h: ['0..62', 10],
  M: ['0..1073741824'],
  aM: ['1..5', 1],
  T: ['0..5'],
  n: ['0..2047', 0],
  Y: ['1..2'],
  p: ['0..65000'],
  j: ['0 2 4 8 16 32', 16],
  J: ['0..6579203', 0],
  K: ['0..3', 3],
  v: ['0..900', 0],
  c: ['0..900', 0],
  b: ['9600..115200', 9600],
  aC: ['1..64999', 50],
  aE: ['1..1000000', 1000],
  au: ['1..64999', 10],
  I: ['0..3 10..13 100..103 110..113', 0],
  X: ['0..1'],
  f: [each(['', '1', '10', '11'], (dead) => each([0, 1, 2, 3], (lower) => `${dead}${lower}0..${dead}${lower}3`)), 0],
  O: ['0..1', 1],
  o: ['1..2'],
  '?aa': ['0..4'],
};
const PMC005B4 = { ...PMC005B3, m: ['0..2147483647', 25], j: ['0 2 4 8 16 32 64 128', 16], U: ['0..1', 0] };

function takesString(model, string) {
  const { ask, device, notes } = bench([{ model }]);
  ask(`/1${string}R\r`);
  expect(notes.join()).not.toMatch(/crashed|error 2/);
  return !device.state().error?.includes('operand');
}

describe.each([
  ['ezhr17en', EZHR],
  ['ezhr23enhc', EZHR],
  ['ez4axis', EZ4AXIS],
  ['ezquad-servo', EZQUAD],
  ['pmc005b3', PMC005B3],
  ['pmc005b4', PMC005B4],
])('the %s', (model, rows) => {
  test.each(Object.entries(rows))('takes %s in the range of its manual', (name, [spans]) => {
    expectRange(spans, (value) => takesString(model, `${name}${value}`));
  });

  test('starts with the defaults of its manual, and has no other setting', () => {
    const { settings } = bench([{ model }]).device.state();
    const ofAxis1 = Object.entries(settings).filter(([name]) => !/^axis[2-5]/.test(name));
    expect(Object.fromEntries(ofAxis1.map(([name, value]) => [name.replace('axis1.', ''), value]))).toEqual(
      Object.fromEntries(Object.entries(rows).flatMap(([name, row]) => (row.length > 1 ? [[name, row[1]]] : []))),
    );
  });

  test('has no operand that is not tried here', () => {
    const { commands } = { ...ALLMOTION_MODELS, ...PMC_MODELS }[model];
    expect(Object.keys(commands).filter((name) => commands[name].operand && !rows[name])).toEqual([]);
  });
});

test.each([
  ['axis', '1..4', (value) => `aK${value},1,1,1`],
  ['driver', '1..4', (value) => `aK1,${value},1,1`],
  ['time on', '0..65000', (value) => `aK1,1,${value},1`],
  ['time off', '0..65000', (value) => `aK1,1,1,${value}`],
])("the %s of the EZQUAD's aK is %s", (_, spans, string) => {
  expectRange(spans, (value) => takesString('ezquad-servo', string(value)));
});

test("the duty cycle of the PMC005's first solenoid is 0 to 100", () => {
  expect([100, 101].map((duty) => takesString('pmc005b3', `J${duty * 256 + 1}`))).toEqual([true, false]);
});

describe('the kta290', () => {
  const RAMP = {
    '0 {} 1000 1': '10..9999',
    '0 10 {} 1': '10..50000',
    '0 10 1000 {}': '1..9999',
    '{} 10 1000 1': INT32,
  };
  const ROWS = [
    ['ACCF {}', '10..50000', 1000],
    ['ACCI {}', '1..9999', 1],
    ['ACCS {}', '10..9999', 10],
    // The nearest rate to 57600 that the card can make.
    ['BAUD {}', '1..230400', 57_606],
    ['OPTN {}', '0..7', 1],
    ['POSN {}', INT32, 0],
    ['REL1 {}', INT32, 0],
    ['REL2 {}', INT32, 0],
    ['DRON {}', '-1..2147483647'],
    ['RDAN {}', '0..4'],
    ['RDIO {}', '0..3'],
    ['WDIO {}', '0..3'],
    ...['AMOV', 'RMOV', 'DROF', 'DRST'].map((name) => [`${name} {}`, INT32]),
    ...['SAMV', 'SRMV'].flatMap((name) => Object.entries(RAMP).map(([form, spans]) => [`${name} ${form}`, spans])),
  ];
  const ask = (line) => bench([{ model: 'kta290' }]).ask(`@1 ${line}\r\n`);

  test.each(ROWS)('takes %s in %s', (form, spans, usual) => {
    expectRange(spans, (value) => ask(form.replace('{}', value)).startsWith('#01'));
    if (usual !== undefined) expect(ask(form.slice(0, 4))).toBe(`#01 ${usual}\r\n`);
  });

  test('has no parameter that is not tried here', () => {
    const count = (name) => ROWS.filter(([form]) => form.startsWith(name)).length;
    expect(Object.keys(COMMANDS).filter((name) => COMMANDS[name].parameters.length !== count(name))).toEqual([]);
  });
});

// Its manual gives ranges only for limit_N and setup_config_N. The travels and the LED's range are from public clients.
describe('the gen2', () => {
  const ofMotor = (motor, travel, startSpeed, topSpeed) => [
    [`target_${motor}`, `0..${travel}`, 0],
    [`increment_${motor}`, `0..${travel}`, 0],
    [`limit_${motor}`, '0..2', 0],
    [`setup_config_${motor}`, '0..7', 0],
    [`setup_accel_${motor}`, '1..1000000', 10],
    [`setup_initv_${motor}`, '0..1000000', startSpeed],
    [`setup_maxv_${motor}`, '1..1000000', topSpeed],
    [`setup_revbacklash_${motor}`, '0..1000000', 0],
    [`setup_fwdbacklash_${motor}`, '0..1000000', 0],
  ];
  const ROWS = [
    ...ofMotor(1, 20_375, 200, 8000),
    ...ofMotor(2, 2989, 100, 2000),
    ['64', '0..1000', 0],
    ['65', '-1000..1000', 0],
    ['66', '0..1000', 0],
  ];

  test.each(ROWS)('takes register %s in %s', (register, spans, usual) => {
    const subclass = /^\d/.test(register) ? 'led' : 'two-phase';
    const answer = (line) =>
      bench([{ model: 'gen2', subclass }])
        .ask(`${line}\n`)
        .split('\r\n')[1];
    expectRange(spans, (value) => answer(`write ${register} ${value}`) === `${value}`);
    expect(answer(`read ${register}`)).toBe(`${usual}`);
  });

  test('has no writable register that is not tried here', () => {
    const isTried = ([name, { number }]) => ROWS.some(([register]) => register === name || register === `${number}`);
    expect(Object.entries(REGISTERS).filter((entry) => entry[1].range && !isTried(entry))).toEqual([]);
  });
});
