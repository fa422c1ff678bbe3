import { expect, test } from 'vitest';
import { addressCharacter, addressOf, describeAddress, groupOf } from './address.js';

test('the sixteen switch settings are 1 to 9 and the seven characters after them', () => {
  const characters = Array.from({ length: 16 }, (_, index) => addressCharacter(index + 1));
  expect(characters.join('')).toBe('123456789:;<=>?@');
  expect(characters.map(addressOf)).toEqual(Array.from({ length: 16 }, (_, index) => index + 1));
});

test('the second address bank starts at 61 hex and the third at 71', () => {
  expect([17, 32, 33, 47].map(addressCharacter)).toEqual(['a', 'p', 'q', '\x7f']);
  expect(addressOf('q')).toBe(33);
});

test.each([0, 48, 1.5])('%d is no address', (address) => {
  expect(() => addressCharacter(address)).toThrow(/1 to 47/);
});

test('banks reach two or four boards, and the underscore all of them', () => {
  expect([...'AOQ]_1B'].map(groupOf)).toEqual([[1, 2], [15, 16], [1, 4], [13, 16], [1, 16], undefined, undefined]);
  expect([...'=U_B'].map(describeAddress)).toEqual(['board 13', 'boards 5 to 8', 'all boards', 'binary address 66']);
});
