import { expect, test } from 'vitest';
import { CommandFramer } from './index.js';

function frames(text, checksum = false) {
  const framer = Object.assign(new CommandFramer(), { checksum });
  return [...text].flatMap((character) => framer.push(character.charCodeAt(0)) ?? []);
}

const stop = { kind: 'line', text: '@1 STOP' };

test.each(['\r', '\n', '\r\n', '\n\r\r'])('%j ends one command', (end) => {
  expect(frames(`@1 STOP${end}`)).toEqual([stop]);
});

test('an @ starts a command whatever came before', () => {
  expect(frames('noise@1 RM@1 STOP\r')).toEqual([{ kind: 'unfinished', text: '@1 RM' }, stop]);
});

test('a line without @ is stray', () => {
  expect(frames('1 STOP\r\n')).toEqual([{ kind: 'stray', text: '1 STOP' }]);
});

test('the checksum covers every line-end byte', () => {
  expect(frames('@1 STOP\rD@1 STOP\r\nN', true)).toEqual([stop, stop]);
});

test('a checksum that is itself CR, LF or @ completes the command', () => {
  // "@G" sums to 0x07, which CR turns into LF and LF into CR. "Ob " and CR cancel out, leaving "@".
  expect(frames('@G\r\n@G\n\r', true)).toEqual(Array(2).fill({ kind: 'line', text: '@G' }));
  expect(frames('@Ob \r@', true)).toEqual([{ kind: 'line', text: '@Ob ' }]);
});

test('a command without its checksum does not cost the next one', () => {
  expect(frames('@1 STOP\r@1 STOP\rD', true)).toEqual([
    { kind: 'bad-checksum', text: '@1 STOP', expected: 0x44, received: 0x40 },
    stop,
  ]);
});

test('a command may be 254 bytes with its line end, and no more', () => {
  const kinds = [253, 254].map((length) => frames(`${'@1 STOP'.padEnd(length)}\r`)[0].kind);
  expect(kinds).toEqual(['line', 'too-long']);
});

test('the checksum counts towards the length', () => {
  // An odd number of padding spaces flips bit 5 of the checksum.
  expect(frames(`${'@1 STOP'.padEnd(252)}\rd`, true)[0].kind).toBe('line');
  expect(frames(`${'@1 STOP'.padEnd(253)}\rD`, true)[0].kind).toBe('too-long');
});
