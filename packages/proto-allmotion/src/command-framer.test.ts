import { expect, test } from 'vitest';
import { CommandFramer } from './command-framer.js';

const hear = (text) => new CommandFramer().push(Buffer.from(text, 'latin1'));
const dt = (text, excess = 0) => ({ kind: 'command', frame: { framing: 'dt', address: '1', text }, excess });

test('noise, spaces and the LF after a CR are ignored', () => {
  expect(hear('\xffnoise/1 A1 0R\r\n/1Q\r')).toEqual([dt('A10R'), dt('Q')]);
});

test('backspace erases back to the address and no further', () => {
  expect(hear('/1A1\b\b\b\bQ\r')).toEqual([dt('Q')]);
});

test('a slash drops an unfinished command', () => {
  expect(hear('/2A9/1Q\r')).toEqual([{ kind: 'abandoned', address: '2', text: 'A9' }, dt('Q')]);
});

test('an LF ends nothing, and is reported once', () => {
  expect(hear('/1Q\n\n\r')).toEqual([{ kind: 'line-feed', address: '1', text: 'Q' }, dt('Q')]);
  expect(hear('/1Q\n/1&\r').map((event) => event.kind)).toEqual(['line-feed', 'command']);
});

test('a command that has not ended can be seen', () => {
  const framer = new CommandFramer();
  framer.push(Buffer.from('/1?0'));
  expect(framer.unfinished).toEqual({ address: '1', text: '?0' });
  framer.push(Buffer.from('\r'));
  expect(framer.unfinished).toBeUndefined();
});

test('characters past 256 overwrite the last one, so the R survives', () => {
  expect(hear(`/1${'g'.repeat(255)}xyzR\r`)).toEqual([dt(`${'g'.repeat(255)}R`, 3)]);
});

test('an OEM checksum that is a slash ends its frame', () => {
  // 02 ^ 31 ^ 3f ^ 03 is 0f, and "Aa" adds 20.
  const frame = { framing: 'oem', address: '1', text: 'Aa', sequence: 7, repeat: true };
  expect(hear('\x021?Aa\x03/1Q\r')).toEqual([{ kind: 'command', frame, excess: 0 }]);
});

test('a wrong checksum or a missing sequence byte is reported', () => {
  expect(hear('\x0211A12345R\x03$')).toEqual([{ kind: 'bad-checksum', address: '1', text: 'A12345R', expected: 0x23 }]);
  expect(hear('\x021Q\x03a')).toEqual([{ kind: 'bad-sequence', address: '1', byte: 0x51 }]);
});
