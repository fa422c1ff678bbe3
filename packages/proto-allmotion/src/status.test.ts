import { expect, test } from 'vitest';
import { decodeStatus, ERROR, encodeStatus } from './status.js';

test.each([
  ['@', '`', ERROR.none],
  ['A', 'a', ERROR.initialization],
  ['B', 'b', ERROR.badCommand],
  ['C', 'c', ERROR.badOperand],
  ['I', 'i', ERROR.overload],
  ['O', 'o', ERROR.commandOverflow],
])('%s when busy and %s when ready carry error %d', (busy, ready, error) => {
  expect(encodeStatus({ ready: false, error })).toBe(busy.charCodeAt(0));
  expect(encodeStatus({ ready: true, error })).toBe(ready.charCodeAt(0));
  expect(decodeStatus(busy.charCodeAt(0))).toEqual({ ready: false, error });
  expect(decodeStatus(ready.charCodeAt(0))).toEqual({ ready: true, error });
});
