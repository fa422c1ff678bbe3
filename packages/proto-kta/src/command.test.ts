import { expect, test } from 'vitest';
import { addressOf, attainableBaudRate, COMMANDS, checksum, encodeCommand, parseCommand } from './index.js';

const bytes = (text) => new TextEncoder().encode(text);
const stop = { address: 1, name: 'STOP', parameters: [] };

test('the table has the 24 commands of the manual', () => {
  expect(Object.keys(COMMANDS).join(' ')).toBe(
    'ACCF ACCI ACCS AMOV BAUD DROF DRON DRST OPTN POSN PSTT RACC RDAN RDIO REL1 REL2 RMOV RSET SAMV SAVE SRMV STAT STOP WDIO',
  );
});

test('the checksum of "@1 STOP" and CR is D, not the E of the manual', () => {
  expect(checksum(bytes('@1 STOP\r'))).toBe(0x44);
  expect(encodeCommand(stop, { checksum: true })).toEqual(bytes('@1 STOP\rD'));
  expect(encodeCommand(stop)).toEqual(bytes('@1 STOP\r\n'));
});

test('case, tabs, runs of spaces and a leading zero make no difference', () => {
  expect(parseCommand('@02\t rMoV  +5\t-0 ')).toEqual({
    ok: true,
    command: { address: 2, name: 'RMOV', parameters: [5, 0] },
  });
});

test.each([
  ['@0 STOP', 'malformed', '1 to 16'],
  ['@17 STOP', 'malformed', '1 to 16'],
  ['@1STOP', 'malformed', 'must follow the address'],
  ['@1', 'malformed', 'four-character command'],
  ['@1 RMOV100', 'malformed', 'must follow RMOV'],
  ['@1 JUMP', 'unknown-command', '"JUMP" is not a command'],
  ['@1 \x1b[2J', 'unknown-command', '"\\x1B[2J"'],
  ['@1 RMOV 1,000', 'malformed', 'decimal integers'],
  ['@1 RMOV 1.5', 'malformed', 'decimal integers'],
  ['@1 RMOV', 'malformed', 'takes 1 to 4 parameters, not 0'],
  ['@1 RMOV 1 2 3 4 5', 'malformed', 'not 5'],
  ['@1 STOP 1', 'malformed', 'takes no parameters'],
  ['@1 WDIO', 'malformed', 'takes 1 parameter,'],
  ['@1 SAMV 1 10 1000', 'malformed', 'takes 4 parameters'],
  ['@1 ACCF 1000 9', 'out-of-range', '10 to 50000 Hz, not 9'],
  ['@1 SRMV 1 10000 20000 1', 'out-of-range', 'start frequency of SRMV is 10 to 9999'],
  ['@1 POSN 2147483648', 'out-of-range', 'to 2147483647'],
])('%j is refused as %s', (line, cause, reason) => {
  expect(parseCommand(line)).toEqual({ ok: false, cause, reason: expect.stringContaining(reason) });
});

test.each([
  ['ACCF', 10, 50_000],
  ['ACCI', 1, 9999],
  ['ACCS', 10, 9999],
  ['BAUD', 1, 230_400],
  ['OPTN', 0, 7],
  ['POSN', -2_147_483_648, 2_147_483_647],
  ['RDAN', 0, 4],
  ['RDIO', 0, 3],
  ['WDIO', 0, 3],
])('%s takes %i to %i', (name, min, max) => {
  const accepted = [min - 1, min, max, max + 1].map((value) => parseCommand(`@1 ${name} ${value}`).ok);
  expect(accepted).toEqual([false, true, true, false]);
});

test('a parameter for an axis past the card is not range-checked', () => {
  expect(parseCommand('@4 ACCF 1000 0').ok).toBe(true);
});

test('a wrong line still has an address', () => {
  expect(['@12JUMP', '@123 STOP', 'STOP'].map(addressOf)).toEqual([12, undefined, undefined]);
});

test('encoding refuses what a card would ignore', () => {
  expect(() => encodeCommand({ ...stop, address: 17 })).toThrow('1 to 16');
  expect(() => encodeCommand({ address: 1, name: 'AMOV', parameters: [0.5] })).toThrow('whole numbers');
});

test('shortcut 5 and 19200 both give the 19202 baud of the manual', () => {
  expect([5, 19_200, 10].map(attainableBaudRate)).toEqual([19_202, 19_202, 10]);
});
