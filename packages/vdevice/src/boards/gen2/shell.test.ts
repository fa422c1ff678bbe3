import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { gen2 } from './model.js';

function lens(options = {}, bus = {}) {
  const rig = bench([{ model: 'gen2', ...options }], bus);
  const read = (register) => Number(rig.ask(`read ${register}\n`).split('\r\n').at(-2));
  /** Each value that motor 2's state and sensor bits take, polled every millisecond until it is idle. */
  const states = () => {
    const seen = [];
    for (let ms = 0; ms < 20_000 && seen.at(-1) !== 0; ms++) {
      const state = read('status_2') & 0x3ff;
      if (state !== seen.at(-1)) seen.push(state);
      rig.wait(1);
    }
    return seen;
  };
  return { ...rig, read, states };
}

const AT_HOME = 256;
const AT_LIMIT = 512;

test.each([
  ['write target_2 2000', [4, 5, 0]],
  ['write target_2 100', [7, 8, 0]],
  ['write setup_fwdbacklash_2 50\nwrite target_2 2000', [4, 5, 6, 0]],
  ['write setup_revbacklash_2 50\nwrite target_2 100', [7, 8, 9, 0]],
  ['write setup_revbacklash_2 50\nwrite target_2 2000', [4, 5, 0]],
  ['write limit_2 0', [1, 2 + AT_HOME, 0]],
  ['write limit_2 1', [3, 3 + AT_LIMIT, 0]],
  ['write setup_config_2 1\nwrite limit_2 0', [1, 2 + AT_HOME, 0]],
  ['write setup_config_2 2\nwrite increment_2 -100', [1, 2 + AT_HOME, 4, 5, 0]],
])('from position 1000, %j passes through %j', (lines, expected) => {
  const { ask, states, notes } = lens();
  ask('write target_2 1000\n', 1000);
  ask(`${lines}\n`);
  expect(states()).toEqual(expected);
  expect(notes.filter((note) => !note.includes('old home'))).toEqual([]);
});

test('the power-up sweep visits home, then the limit, and returns in silence', () => {
  const { device, states, wait } = lens();
  device.setPower('cycle');
  expect(wait(0)).toBe('');
  expect(states()).toEqual([1, 2 + AT_HOME, 3, 3 + AT_LIMIT, 7, 8, 0]);
});

test.each([
  ['jump\n', 'refused "jump": no command "jump"; use read'],
  ['write target_2 3000\n', 'keep to 0..2989 (setup_limit_2)'],
  ['read 0x40\n', 'only the led subclass has register 0x40'],
  [`${'x'.repeat(300)}\n`, 'at most 255 characters'],
  ['write setup_config_1 4\nwrite target_1 1\n', 'clear bit 2 of setup_config_1'],
  ['write setup_config_1 1\n', 'send "write limit_1 0"'],
  ['\x13read 1\nread 1\n', 'send XON'],
  ['programfirmware\nread 1\n', 'ignored "read 1": it is in its bootloader; cycle its power'],
  ['read 1', 'still waiting for the end'],
])('%j gets one note', (lines, reason) => {
  const { ask, notes } = lens();
  ask(lines, 2000);
  expect(notes).toEqual([expect.stringContaining(reason)]);
});

test("the vendor's way of connecting, and CR LF, get no note", () => {
  const { ask, notes } = lens();
  expect(ask('\xff\x01\0\0\0\0\0\x03read 1\r\n', 2000)).toBe('\r\n$ read 1\r\n20481\r\n$ ');
  expect(notes).toEqual([]);
});

test('a move during the sweep, after an unfinished sweep, or into a sensor gets a note', () => {
  const { ask, device, notes } = lens();
  device.setPower('cycle');
  ask('write target_1 9000\n', 500);
  ask('stopall\nwrite target_1 9000\n', 100);
  device.setInputs({ 'axis1.upper': 'high' });
  expect(notes).toEqual(
    ['power-up sweep', 'has not found home', 'far sensor'].map((text) => expect.stringContaining(text)),
  );
});

test('a home seek that cannot get off its sensor names that sensor', () => {
  const { ask, device, notes } = lens();
  device.setInputs({ 'axis2.lower': 'high' });
  ask('write limit_2 0\n', 60_000);
  expect(notes).toEqual([expect.stringContaining('its home sensor never cleared')]);
});

test.each(['frame', 'byte'])(
  'in %s timing, XOFF stops a reply that is under way, and XON brings the rest',
  (timing) => {
    const whole = lens().ask('help\nread 1\n');
    const { ask } = lens({}, { timing });
    const before = ask('help\nread 1\n', 20) + ask('\x13', 1);
    expect(ask('', 5000)).toBe('');
    expect(before.length).toBeLessThan(80);
    expect(before + ask('\x11', 1000)).toBe(whole);
  },
);

test('with no wire time, the echo of what came before XOFF is not held', () => {
  expect(lens().ask('rea\x13d 1\n')).toBe('rea');
});

test('a power cycle forgets XOFF', () => {
  const { ask, device } = lens({}, { timing: 'frame' });
  ask('\x13help\n', 100);
  device.setPower('cycle');
  expect(ask('read 1\n', 100)).toBe('read 1\r\n20481\r\n$ ');
});

test('XOFF holds 4096 bytes, and says once that the rest is lost', () => {
  const { ask, notes, device } = lens();
  ask(`\x13${'read 1\n'.repeat(1000)}`);
  expect(device.state().error).toBe('output held by XOFF');
  expect(ask('\x11')).toHaveLength(4096);
  expect(notes).toEqual(['holds its output', 'is losing output'].map((text) => expect.stringContaining(text)));
});

test.each([
  ['unknown', 0],
  ['am0820', 8192],
  ['am1524', 16_384],
  ['faulty', 24_576],
])('motor type %s reads as status %i', (motor2, status) => {
  const { read } = lens({ motor2 });
  expect([read('status_1'), read('status_2')]).toEqual([16_384, status]);
});

test('a faulty motor refuses to move, and shows in the report', () => {
  const { ask, device } = lens({ motor1: 'faulty' });
  expect(ask('write target_1 5\n')).toContain('error: motor 1 has a shorted or open coil');
  expect(device.state().error).toContain('motor 1');
});

test('a second lamp sets bit 11', () => {
  const { ask, read, device } = lens({ subclass: 'led', leds: 2 });
  ask('write 0x40 1000\n');
  expect(read('status_1')).toBe(1024 + 2048);
  expect(device.state()).toMatchObject({ outputs: { led1: 100, led2: 100 }, settings: { led_pwm: 1000 } });
});

test('the report follows a move, a low supply and the bootloader', () => {
  const { ask, device } = lens();
  ask('write target_1 9000\n');
  expect(device.state()).toMatchObject({ ready: false, settings: { state_1: 'seeking forward', setup_maxv_2: 2000 } });
  device.setInputs({ supply: 5 });
  expect(device.state()).toMatchObject({ ready: true, error: 'the 24 V supply is too low' });
  ask('programfirmware\n');
  expect(device.state()).toMatchObject({ ready: false, error: expect.stringContaining('bootloader') });
});

test('a new rig with far-is-home saved starts at 0, beside the far sensor', () => {
  const saved = {};
  const store = { load: () => saved, save: (_, contents) => Object.assign(saved, contents) };
  lens({}, { store }).ask('write setup_config_2 1\nsavesetup\n', 1500);
  expect(gen2.checkEeprom(saved)).toBeUndefined();
  expect(lens({}, { store }).device.state().axes[1]).toMatchObject({ position: 0, physical: 2989 });
});

test.each([
  [{ setup_maxv_1: 0 }, 'from 1 to 1000000, not 0'],
  [{ setup_maxv_1: 'fast' }, 'must be a number'],
  [{ target_1: 0 }, 'saves nothing called "target_1"'],
])('the saved state %j is refused', (contents, reason) => {
  expect(gen2.checkEeprom(contents)).toContain(reason);
});

test.each([
  [[{ id: 'a' }, { id: 'b' }], 'must be alone on its bus'],
  [[{ address: 1 }], 'has no address'],
  [[{ subclass: 'three-phase' }], 'unknown value "three-phase"'],
  [[{ axes: [{ upper: null }] }], 'between two sensors'],
  [[{ axes: [{ lower: 0, upper: 1 }] }], 'at least 2 steps apart'],
  [[{ axes: [{ sensors: 'active-low' }] }], 'are active-high'],
  [[{ axes: [{ stepsPerCount: 2 }] }], 'counts in motor steps'],
])('the devices %j are refused', (devices, reason) => {
  expect(() => bench(devices.map((device) => ({ model: 'gen2', ...device })))).toThrow(reason);
});

test('the trace explains commands and replies', () => {
  const { ask, simulation } = lens();
  const meanings = [];
  simulation.on('traffic', ({ meaning }) => meanings.push(meaning));
  ask('read 0x14\r\n');
  expect(meanings).toEqual(['motor 1: read status_1 (motion state and flags)', 'status_1: idle, motor am1524']);
});

test('the trace explains the reply to a line that was typed in pieces and corrected', () => {
  const { ask, simulation } = lens();
  ask('read 2\b5');
  const meanings = [];
  simulation.on('traffic', ({ meaning }) => meanings.push(meaning));
  ask('\r');
  expect(meanings.at(-1)).toBe('productid_subclass: two-phase');
});

test('savesetup takes 1.5 s, and a power cut before then keeps the old setup', () => {
  const { ask, wait, device } = lens();
  ask('write setup_maxv_1 500\n');
  expect(ask('savesetup\n', 1499)).toBe('savesetup\r\n');
  device.setPower('cycle');
  expect(ask('read setup_maxv_1\n')).toContain('\r\n8000\r\n');
  ask('savesetup\n', 1499);
  expect(wait(1)).toBe('$ ');
});

test('a line sent during savesetup runs after its prompt, with a warning', () => {
  const { ask, wait, notes } = lens();
  expect(ask('savesetup\r\nread productid\n', 1499)).toBe('savesetup\r\n');
  expect(wait(1)).toBe('$ read productid\r\n20481\r\n$ ');
  expect(notes).toEqual([expect.stringContaining('got input while it saves')]);
});

test('XOFF during savesetup holds its prompt until XON', () => {
  const { ask } = lens();
  ask('savesetup\n', 100);
  expect([ask('\x13', 2000), ask('\x11')]).toEqual(['', '$ ']);
});
