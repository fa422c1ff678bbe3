// A setting that the reference lists as working must change what a board does. Each has a trial here, which is played
// with two values. The board's reading back of the value does not count.
import { ALLMOTION_MODELS } from '@vbus/proto-allmotion';
import { REGISTERS, wireName } from '@vbus/proto-gen2';
import { COMMANDS } from '@vbus/proto-kta';
import { PMC_MODELS } from '@vbus/proto-pmc';
import { describe, expect, test } from 'vitest';
import { bench } from '../../test/bench.js';

const PAUSES_MS = [0.2, 1, 5, 20, 100, 400, 1500, 4000];

/** All that can be seen from outside, while `world` acts after the command. */
function observe(device, command, { keys = {}, world = () => {}, timing = 'instant' } = {}) {
  const rig = bench([{ ...device, ...keys }], { timing });
  const first = rig.ask(command);
  world(rig);
  const seen = PAUSES_MS.map((pauseMs) => {
    const replies = rig.wait(pauseMs);
    const { ready, error, baudRate, outputs, axes } = rig.device.state();
    return [replies, ready, error, baudRate, outputs, axes.map(({ position, physical }) => [position, physical])];
  });
  expect(rig.notes.join()).not.toMatch(/crashed|error [23]/);
  return { first, seen };
}

/** Plays a text such as `V{100|200}P0` with each of its two values. */
function expectEffect(device, text, frame, how) {
  const [one, other] = [1, 2].map((choice) => frame(text.replace(/\{(.*)\|(.*)\}/, `$${choice}`)));
  expect(observe(device, one, how).seen).not.toEqual(observe(device, other, how).seen);
}

const drive = (inputs) => ({ world: ({ device }) => device.setInputs(inputs) });
const say = (text) => ({ world: ({ write }) => write(text) });
const JAM = { world: ({ device }) => device.setJammed(1, true) };
const NUDGE = { world: ({ device }) => device.push(1, 30) };
const RECOVER = {
  world({ ask, device }) {
    device.setJammed(1, true);
    ask('', 1000);
    ask('/1e13R\r');
  },
};

const DT = {
  V: ['V{100|200}P0'],
  L: ['L{1|2}V9000P0'],
  b: ['b{9600|19200}'],
  aM: ['aM{1|2}P9'],
  m: ['m{0|50}P900'],
  n: ['n{0|2}V9000D9000'],
  f: ['f{0|1}n2D100'],
};
const allMotion = (potentiometer) => ({
  ...DT,
  K: ['K{0|900}V900P9'],
  N: ['N{1|2}V9000D6000Z90000'],
  J: ['J{0|1}'],
  aP: ['aP{5|900}', { ...say('/1Q\r'), timing: 'frame' }],
  ap: ['ap{0|1}S11P9'],
  ao: ['ao{0|90}n8192', drive({ [potentiometer]: 0 })],
  am: ['V59000am{99|199}n8192', drive({ [potentiometer]: 1 })],
  ad: [
    'V9000ad{0|20000}n8192',
    { world: ({ device }) => [0, 0.1].map((volts) => device.setInputs({ [potentiometer]: volts })) },
  ],
});
const RAMPS = { v: ['L1v{0|900}P900'], c: ['V900L1c{0|900}P300P0'] };
const CORRECTION = { aC: ['aC{10|90}n16', NUDGE], au: ['V500au{1|90}n8P900', JAM] };
const STEPPER = {
  ...allMotion('opto2'),
  ...RAMPS,
  ...CORRECTION,
  F: ['F{0|1}P9'],
  B: ['B{1|9}n1', drive({ switch1: 'low' })],
  d: ['d{1|9000}n16384P0', drive({ switch1: 'low' })],
  aE: ['aE{1000|2000}P9'],
  ac: ['ac{1|40}n8', NUDGE],
  x: ['ac1x{1|90}n8', NUDGE],
  u: ['s13V500au1u{1|90}n520P900', RECOVER],
  an: ['an{0|16384}n2P9'],
  aB: ['aB{49520|49521}', say('/1P9R\r')],
};
const EZHR = {
  ...STEPPER,
  aM: ['aM{1|2}P9', { keys: { daughterCard: 'stepper' } }],
  j: ['j{1|256}Z90000'],
  h: ['aM2h{1|9}', { keys: { daughterCard: 'logic' } }],
  l: ['l{5|50}O1', { keys: { daughterCard: 'bidirectional-current' } }],
  aA: ['aW900aA{90|900}'],
  aW: ['aW{900|1900}aA900'],
  aj: ['aj{0|1}P9000'],
};
const PMC = {
  ...DT,
  ...RAMPS,
  ...CORRECTION,
  f: ['f{0|2}n2D100'],
  j: ['j{2|16}P90', { keys: { axes: [{ microsteps: 16 }] } }],
  O: ['O{0|1}P9'],
  I: ['I{2|12}P0', drive({ estop: 'low' })],
  J: ['J{0|25601}'],
  K: ['J25601K{0|3}'],
  aE: ['aE{1000|2000}n16P9'],
};
const TRIALS = {
  ezhr17en: EZHR,
  ezhr23enhc: EZHR,
  ez4axis: { ...STEPPER, aL: ['V9000aL{1|90}P9000'], aaL: ['V9000aaL{0|1}n2D9000'] },
  'ezquad-servo': {
    ...allMotion('axis1.adc1'),
    h: ['h{1|9}'],
    r: ['r{0|1}P9'],
    u: ['u{9|900}P9', JAM],
    au: ['s13u90au{1|90}n512P9', RECOVER],
    an: ['an{0|65536}A90,900'],
    aaA: ['aaA{90|900}aaC256'],
    aaI: ['aaA900aaI{0|256}aaC256'],
    aaW: ['aaA900aaW{90|900}aaC256'],
  },
  pmc005b3: PMC,
  pmc005b4: {
    ...PMC,
    U: ['M9U{0|1}U0P9', { world: ({ device }) => [1, 0].map((fault) => device.setInputs({ 'axis1.fault': fault })) }],
  },
};

describe.each(Object.values({ ...ALLMOTION_MODELS, ...PMC_MODELS }))('on the $model', ({ model, commands }) => {
  const settings = Object.keys(commands).filter((name) => commands[name].default !== undefined);

  test.each(settings.filter((name) => !commands[name].storedOnly))('%s has an effect', (name) => {
    expect(TRIALS[model], `give ${name} a trial, or mark its row storedOnly`).toHaveProperty(name);
    const [text, how] = TRIALS[model][name];
    expect(text).toContain(`${name}{`);
    expectEffect({ model }, text, (string) => `/1${string}R\r`, how);
  });

  test.each(settings.filter((name) => commands[name].storedOnly))('%s is stored, and no more', (name) => {
    const top = Math.max(...commands[name].operand.flat());
    const { ask, device } = bench([{ model }]);
    ask(`/1${name}${top}R\r`);
    const { settings: stored } = device.state();
    expect(stored[name] ?? stored[`axis1.${name}`]).toBe(top);
    const tour = 'V9000P900Z90000A90R\r';
    expect(observe({ model }, `/1${name}${top}${tour}`)).toEqual(observe({ model }, `/1${tour}`));
  });
});

describe('on the kta290', () => {
  const TEXTS = {
    ACCF: 'ACCF {10|900};RMOV 90',
    ACCI: 'ACCI {1|9};RMOV 90',
    ACCS: 'ACCS {10|90};RMOV 90',
    BAUD: 'BAUD {1|2};SAVE;RSET',
    OPTN: 'OPTN {0|1};RMOV 9',
    POSN: 'POSN {0|5};AMOV 9',
    REL1: 'REL1 {0|1}',
    REL2: 'REL2 {0|1}',
  };
  const settings = Object.entries(COMMANDS).filter(
    ([, row]) => row.parameters[0]?.default !== undefined && !row.storedOnly,
  );

  test.each(settings)('%s has an effect', (name) => {
    expectEffect({ model: 'kta290' }, TEXTS[name], (text) => `@1 ${text.replaceAll(';', '\r\n@1 ')}\r\n`);
  });
});

describe('on the gen2', () => {
  const settings = Object.entries(REGISTERS).filter(([, row]) => row.saved && !row.storedOnly);

  test.each(settings)('%s has an effect', (name, { motor, led }) => {
    const world = ({ ask, device }) => {
      if (led) ask('savesetup\n', 1500);
      if (led) device.setPower('cycle');
      else ask(`write target_${motor} 2000\n`, name.includes('revbacklash') ? 3000 : 0);
      if (name.includes('revbacklash')) ask(`write target_${motor} 1900\n`);
    };
    const text = `write ${wireName(name)} ${name.includes('config') ? '{0|4}' : '{1|900}'}`;
    expectEffect({ model: 'gen2', subclass: led ? 'led' : 'two-phase' }, text, (line) => `${line}\n`, { world });
  });
});
