import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { kta290 } from './model.js';

const CARD = { model: 'kta290' };
const twoCards = () => bench([CARD, { ...CARD, address: 5 }]);

test.each([
  ['@1 JUMP\r\n', 'ignored "@1 JUMP": "JUMP" is not a command; use one of ACCF'],
  ['@1POSN 7\r\n', 'a space or tab must follow the address'],
  ['@6 ACCF 5\r\n', 'the top frequency of ACCF is 10 to 50000 Hz, not 5'],
  [`${'@1 STOP'.padEnd(300)}\r\n`, 'at most 254 bytes'],
  ['@9 PSTT\r\n', 'nobody answers at that address'],
  ['@17 PSTT\r\n', 'nobody answers at that address'],
  ['PSTT\r\n', 'one is @1 PSTT'],
  ['@1 PSTT', 'still waiting for the end'],
])('%j gets no reply, and one note that says why', (line, reason) => {
  const { ask, notes } = twoCards();
  expect(ask(line, 2000)).toBe('');
  expect(notes).toEqual([expect.stringContaining(reason)]);
});

test.each([
  ['@1 OPTN 3\r\n@1 STOP\rE', 'was 0x45; send 0x44'],
  ['@1 OPTN 3\r\n@1 STOP\r\n', 'still waiting for the checksum of "@1 STOP"'],
  ['@1 RM@1 STOP\r\n', 'the next @ came before a line end'],
  ['@4 ACCF 100 200\r\n', 'this card ends at axis 4'],
  ['@1 RMOV 99\r\n@1 POSN 5\r\n', 'it is moving; send POSN once it is idle'],
  ['@1 RMOV 99\r\n@1 DROF\r\n', 'turns against its count'],
  ['@1 POSN -1\r\n@1 RMOV -2147483648\r\n', 'past its 32-bit counter'],
  ['@1 BAUD 3\r\n', 'send SAVE and RSET to change to 9600'],
])('%j gets one note', (lines, reason) => {
  const { ask, notes } = twoCards();
  ask(lines, 2000);
  expect(notes).toEqual([expect.stringContaining(reason)]);
});

test('correct traffic gets no note, with or without checksums', () => {
  const { ask, notes } = twoCards();
  const replies = ask('@1 RMOV 1\r\n@5 POSN\n@1 OPTN 3\r\n@1 STOP\r\nN@1 STOP\rD@1 OPTN 1\rH@1 POSN\r', 2000);
  expect(replies).toBe('#01\r\n#05 0\r\n#01\r\n#01\r\n!01\r\n#01\r\n#01\r\n#01 0\r\n');
  expect(notes).toEqual([]);
});

test('a limit explains both the halt and the single step, and shows in the report', () => {
  const { ask, device, notes } = bench([CARD]);
  ask('@2 RMOV 100\r\n', 150);
  expect(device.state()).toMatchObject({ ready: false, error: undefined, settings: { OPTN: 1, 'axis2.ACCF': 1000 } });
  device.setInputs({ 'axis2.limit': 'high' });
  ask('@2 RMOV -100\r\n', 150);
  expect(notes).toEqual([expect.stringContaining('halted axis 2 at 1'), expect.stringContaining('one step of 100')]);
  expect(device.state()).toMatchObject({ ready: true, error: 'limit active on axis 2' });
});

test('driving a terminal that WDIO has made an output gets a note', () => {
  const { ask, device, notes } = bench([CARD]);
  ask('@1 WDIO 0\r\n');
  device.setInputs({ io1: 1 });
  expect(notes).toEqual([expect.stringContaining('WDIO has made IO1 and IO2 outputs')]);
});

test('a host within 3% of the baud rate is understood', () => {
  const { ask, host } = bench([CARD]);
  const replies = [56_000, 55_000].map((baudRate) => {
    host.baudRate = baudRate;
    return ask('@1 POSN\r\n');
  });
  expect(replies).toEqual(['#01 0\r\n', '']);
});

test('on a half-duplex bus the reply does not run into the LF of its command', () => {
  const { ask, notes } = bench([CARD], { timing: 'byte', halfDuplex: true });
  expect(ask('@1 POSN\r\n', 10)).toBe('#01 0\r\n');
  expect(notes).toEqual([]);
});

test('the banner has five lines and no reply marks, whatever the firmware string', () => {
  const { device, wait } = bench([{ ...CARD, address: 5, firmware: 'v9 #1!' }]);
  expect(wait(1000)).toBe('');
  device.setPower('cycle');
  const banner = wait(0);
  expect(banner).toMatch(/^([^!#\r\n]+\r\n){5}$/);
  expect(banner).toMatch(/v9.*\r\n.*address 5/);
});

test('what SAVE writes is valid, and a new rig starts from it in silence', () => {
  const saved = {};
  const store = { load: () => saved, save: (_, contents) => Object.assign(saved, contents) };
  bench([CARD], { store }).ask('@2 POSN -7\r\n@1 BAUD 3\r\n@1 SAVE\r\n');
  expect(kta290.checkEeprom(saved)).toBeUndefined();
  const { ask, device } = bench([CARD], { store });
  expect(ask('@1 PSTT\r\n')).toBe('#01 0 -7 0 0\r\n');
  expect(device.state().baudRate).toBe(9600);
});

test.each([
  [{ 'axis1.ACCS': 0 }, 'axis1.ACCS must be a whole number from 10 to 9999'],
  [{ OPTN: '1' }, 'OPTN must be a whole number'],
  [{ 'axis5.POSN': 0 }, 'saves nothing called "axis5.POSN"'],
])('the saved state %j is refused', (contents, reason) => {
  expect(kta290.checkEeprom(contents)).toContain(reason);
});

test('a card cannot be set to address 3', () => {
  expect(() => bench([{ ...CARD, address: 3 }])).toThrow('its addresses are 1, 5, 9, 13');
});

test('the trace explains commands and replies', () => {
  const { ask, simulation } = bench([CARD]);
  const meanings = [];
  simulation.on('traffic', ({ meaning }) => meanings.push(meaning));
  ask('@2 AMOV 0\r\n');
  expect(meanings).toEqual(['axis 2: move to a position: 0 steps', 'axis 2: accepted', 'axis 2 has finished moving']);
});

test('the trace reads each value by the command that it answers, even when the next one is already sent', () => {
  const { ask, simulation } = bench([CARD], { timing: 'frame' });
  const meanings = [];
  simulation.on('traffic', ({ from, meaning }) => from === 'board' && meanings.push(meaning));
  ask('@1 STAT\r\n@1 RDAN 4\r\n', 100);
  expect(meanings).toEqual(['axis 1: all idle, no limit active', 'axis 1: supply 23300 mV']);
});

test.each(
  ['instant', 'frame'].flatMap((timing) => [
    [252, '\r\n', timing, '#01\r\n'],
    [253, '\r', timing, '#01\r\n'],
    [253, '\n', timing, '#01\r\n'],
    [253, '\r\n', timing, ''],
    [254, '\r', timing, ''],
  ]),
)('a line of %i bytes and %j, with timing %s, is answered %j: 254 bytes fit', (length, end, timing, reply) => {
  const { ask, notes } = bench([{ model: 'kta290' }], { timing });
  expect(ask('@1 STOP'.padEnd(length) + end, 100)).toBe(reply);
  expect(notes).toEqual(reply ? [] : [expect.stringContaining('at most 254 bytes')]);
});
