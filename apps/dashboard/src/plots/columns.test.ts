import { expect, test } from 'vitest';
import { columnsOf } from './columns.js';

const ROWS = [[0, 1, 2, 3, 4, 5, 6], [1000, 11, 12, 13, 14, 15, 16], [2000], [2000, 21, 22, 23, 24, 25, 26]];

test('a window takes the row before it, breaks at a gap, and holds the last row until its end', () => {
  expect(columnsOf(ROWS, 2, 'velocity', { fromMs: 1500, toMs: 5000 })).toEqual([
    [1, 2, 2, 5],
    [13, null, 23, 23],
    [16, null, 26, 26],
  ]);
});

test('no rows make empty columns', () => {
  expect(columnsOf([], 1, 'counter', { fromMs: 0, toMs: 1000 })).toEqual([[], []]);
});
