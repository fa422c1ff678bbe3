import { type CommandTable, type Operand, range } from '../table.js';

/** The manuals end their ranges on this itself, and not one below. */
export const MAX_DISTANCE = 2 ** 31;
const POSITION = range(-MAX_DISTANCE, MAX_DISTANCE);

/** The operand and meanings of `H` and `S`: an optional block digit, the level (0 or 1), and the input's number. */
export function conditions(blocks: Readonly<Record<number, readonly string[]>>): {
  readonly operand: Operand;
  readonly values: Readonly<Record<number, string>>;
} {
  const operand: [number, number][] = [];
  const values: Record<number, string> = {};
  for (const [block, inputs] of Object.entries(blocks)) {
    for (const [level, word] of ['low', 'high'].entries()) {
      const base = Number(block) * 100 + level * 10;
      operand.push([base + 1, base + inputs.length]);
      for (const [index, input] of inputs.entries()) values[base + index + 1] = `${input} is ${word}`;
    }
  }
  return { operand, values };
}

/** The operand of `at`: each prefix names an input, and five digits of threshold follow it. */
export function thresholds(prefixes: readonly number[], fullScale: number): Operand {
  return prefixes.map((prefix) => [prefix * 100_000, prefix * 100_000 + fullScale]);
}

/** The prefixes of `at` that name an axis and one of its two inputs. */
export const AXIS_INPUTS = [11, 12, 21, 22, 31, 32, 41, 42];

/** Rows that every board of the DT language has, whoever makes it. */
export const DT_COMMANDS = {
  g: { summary: 'Start a loop', evidence: 'manual', remark: 'Loops nest up to four deep.' },
  G: {
    summary: 'End the loop',
    operand: range(0, 30_000),
    unit: 'laps',
    values: { 0: 'repeat for ever' },
    evidence: 'manual',
  },
  s: {
    summary: 'Store the rest of the string as a program',
    operand: range(0, 15),
    evidence: 'manual',
    remark: 'The board is deaf for 1 s. Program 0 runs at power-up.',
  },
  e: { summary: 'Jump to a stored program', operand: range(0, 15), evidence: 'manual', remark: 'It does not return.' },
  R: { summary: 'Run the string', evidence: 'manual', remark: 'By itself it runs the held string, or ends a halt.' },
  p: { summary: 'Send a number to the host', operand: range(0, 65_000), evidence: 'manual' },
  T: { summary: 'End the string and slow to a stop', immediate: true, evidence: 'manual' },
  Q: { summary: 'Read the status', immediate: true, evidence: 'manual' },
  '&': { summary: 'Read the firmware version', immediate: true, evidence: 'manual' },
  $: { summary: 'Read the running or last string', immediate: true, evidence: 'manual' },
  '?0': { summary: 'Read the position', axes: 'selected', immediate: true, evidence: 'manual' },
  '?2': { summary: 'Read the top speed', axes: 'selected', immediate: true, evidence: 'manual' },
  '?8': { summary: 'Read the encoder', axes: 'selected', immediate: true, evidence: 'manual' },
} as const satisfies CommandTable;

const MOVE = { operand: POSITION, unit: 'steps', axes: 'list', onTheFly: true, evidence: 'manual' } as const;

/** Rows that all four AllMotion boards have. */
export const ALLMOTION_COMMANDS = {
  A: { ...MOVE, summary: 'Move to a position' },
  P: { ...MOVE, summary: 'Move forwards', values: { 0: 'without end' } },
  D: { ...MOVE, summary: 'Move backwards', values: { 0: 'without end' } },
  Z: {
    summary: 'Home',
    operand: range(0, MAX_DISTANCE),
    implied: 400,
    unit: 'steps of search',
    axes: 'selected',
    evidence: 'manual',
  },
  z: { summary: 'Set the position without moving', operand: POSITION, axes: 'selected', evidence: 'manual' },
  f: {
    plainName: 'limitPolarity',
    summary: 'Set the polarity of the home and limit sensors',
    operand: range(0, 1),
    default: 0,
    values: { 0: 'high when tripped', 1: 'low when tripped' },
    axes: 'selected',
    evidence: 'manual',
  },
  K: {
    plainName: 'backlash',
    summary: 'Set the backlash compensation',
    operand: range(0, 65_000),
    default: 0,
    unit: 'steps',
    axes: 'selected',
    evidence: 'manual',
    remark: 'A forward move overshoots by this much and comes back.',
  },
  M: { summary: 'Wait', operand: range(0, 29_999), unit: 'ms', evidence: 'manual' },
  ar: {
    summary: 'Restart as at power-up',
    operand: range(5073, 5073),
    onTheFly: true,
    evidence: 'client',
    evidenceOf: { onTheFly: 'chosen' },
  },
  X: { summary: 'Run the last string again', immediate: true, evidence: 'manual' },
  b: {
    summary: 'Set the baud rate',
    operand: [...range(9600, 9600), ...range(19_200, 19_200), ...range(38_400, 230_400)],
    default: 9600,
    evidence: 'manual',
  },
  aP: {
    plainName: 'replyDelay',
    summary: 'Set the reply delay',
    operand: range(0, 30_000),
    default: 5,
    unit: 'ms',
    evidence: 'manual',
  },
  ap: {
    plainName: 'invertedInputs',
    summary: 'Invert inputs',
    operand: range(0, 15),
    default: 0,
    bits: { 1: 'input 1', 2: 'input 2', 4: 'input 3', 8: 'input 4' },
    evidence: 'manual',
  },
  ao: {
    plainName: 'potentiometerOffset',
    summary: 'Set the offset of the potentiometer position',
    operand: range(0, 20_000),
    default: 0,
    unit: 'steps',
    axes: 'selected',
    evidence: 'manual',
  },
  am: {
    plainName: 'potentiometerGain',
    summary: 'Set the gain of the potentiometer or followed count',
    operand: range(0, 20_000),
    default: 256,
    unit: '256ths',
    axes: 'selected',
    evidence: 'manual',
  },
  ad: {
    plainName: 'potentiometerDeadBand',
    summary: 'Set the dead band of the potentiometer',
    operand: range(0, 20_000),
    default: 50,
    axes: 'selected',
    evidence: 'manual',
  },
  ...DT_COMMANDS,
  '?4': { summary: 'Read inputs 1 to 4 as bits 0 to 3', immediate: true, evidence: 'manual' },
  '?10': { summary: 'Read the second encoder or step count', immediate: true, evidence: 'manual' },
  '?at': { summary: 'Read the thresholds of inputs 4, 3, 2, 1', immediate: true, evidence: 'manual' },
  '?V': {
    summary: 'Read the top speed, or the joystick speed',
    axes: 'selected',
    immediate: true,
    evidence: 'manual',
  },
} as const satisfies CommandTable;
