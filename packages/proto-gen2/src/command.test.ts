import { expect, test } from 'vitest';
import { encodeCommand, parseCommand, REGISTER_NAMES, REGISTERS } from './index.js';

const PER_MOTOR = {
  target: 0x0,
  increment: 0x1,
  current: 0x2,
  limit: 0x3,
  status: 0x4,
  setup_accel: 0x5,
  setup_initv: 0x6,
  setup_maxv: 0x7,
  setup_revbacklash: 0x8,
  setup_fwdbacklash: 0x9,
  setup_config: 0xb,
  setup_limit: 0xc,
};
const IDENTITY = ['productid', 'versionhw', 'versiondate', 'versionsw', 'productid_subclass', 'product_serialnum'];
const MANUAL = [
  ...IDENTITY.map((name, index) => [name, index + 1]),
  ...[1, 2].flatMap((motor) => Object.entries(PER_MOTOR).map(([name, low]) => [`${name}_${motor}`, motor * 16 + low])),
];

test.each(MANUAL)('%s is also known as %i, in decimal and in hexadecimal', (register, number) => {
  for (const word of [register, number, `0x${number.toString(16)}`, `0X${number.toString(16).toUpperCase()}`]) {
    expect(parseCommand(`read ${word}`)).toEqual({ ok: true, command: { name: 'read', register } });
  }
});

test('only the LED registers are not in the manual, and they go by number', () => {
  expect(REGISTER_NAMES.filter((name) => !REGISTERS[name].led)).toEqual(MANUAL.map(([name]) => name));
  expect(new TextDecoder().decode(encodeCommand({ name: 'write', register: 'led_pwm', value: 5 }))).toBe(
    'write 0x40 5\n',
  );
  expect(parseCommand('read led_pwm').cause).toBe('unknown-register');
});

test.each([
  ['-10', -10],
  ['0x1F', 31],
  ['-0x10', -16],
  ['010', 10],
  ['-0', 0],
])('the value %s is %i', (word, value) => {
  expect(parseCommand(` write\tincrement_1  ${word} `).command.value).toBe(value);
});

test.each([
  ['jump', 'unknown-command', 'use read, write'],
  ['constructor', 'unknown-command', 'no command'],
  ['READ 1', 'unknown-command', 'no command "READ"'],
  ['read', 'malformed', '"read <register>"'],
  ['stopall now', 'malformed', '"stopall"'],
  ['read 0x1a', 'unknown-register', 'no register "0x1a"'],
  ['write target_1 1.5', 'malformed', 'not "1.5"'],
  ['write current_1 5', 'read-only', 'can only be read'],
  ['write setup_limit_1 5', 'read-only', 'can only be read'],
  ['write limit_1 3', 'out-of-range', 'from 0 to 2, not 3'],
])('%j is refused as %s', (line, cause, reason) => {
  expect(parseCommand(line)).toEqual({ ok: false, cause, reason: expect.stringContaining(reason) });
});

test('encoding refuses what any controller would', () => {
  expect(() => encodeCommand({ name: 'write', register: 'target_1', value: 0.5 })).toThrow('whole number');
});
