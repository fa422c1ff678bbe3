import { expect, test } from 'vitest';
import { splitEscapes, toHex } from './bytes.js';

test('an escaped backslash before an x is not the start of a hex escape', () => {
  expect(toHex(String.raw`\\x41 \xff\t`)).toBe('5c 78 34 31 20 ff 09');
  expect(splitEscapes(String.raw`\\x41 \xff\t`)).toEqual(['', '\\\\', 'x41 ', '\\xff\\t', '']);
});
