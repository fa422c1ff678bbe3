import { expect, test } from 'vitest';
import { operandProblem, parseString } from './grammar.js';
import { ALLMOTION_MODELS } from './models.js';
import { allows } from './table.js';

const { ezhr17en, ez4axis, 'ezquad-servo': quad } = ALLMOTION_MODELS;
const commands = (dialect, text) => parseString(dialect, text).commands.map(({ name, value }) => [name, value]);
const first = (dialect, text) => parseString(dialect, text).commands[0];

test('the longest name wins, and a missing operand is 0 unless the row implies another', () => {
  expect(commands(quad, 'aaA14000aM2A-0010GHZ')).toEqual([
    ['aaA', 14000],
    ['aM', 2],
    ['A', -10],
    ['G', 0],
    ['H', 2],
    ['Z', 400],
  ]);
});

test('several Rs at the end count as one, and are not part of the text', () => {
  expect(parseString(ezhr17en, 'P1RRR')).toMatchObject({ kind: 'program', text: 'P1', run: true });
  expect(parseString(ezhr17en, 'P1')).toMatchObject({ run: false });
  expect(parseString(ezhr17en, 'R')).toMatchObject({ commands: [], run: true });
});

test('empty fields stay empty, and operands past the fourth are dropped', () => {
  expect(first(quad, 'A1000,,-5,').list).toEqual([1000, undefined, -5, undefined]);
  expect(first(quad, 'P1,2,3,4,5').list).toEqual([1, 2, 3, 4]);
});

test.each([
  ['?', '?0'],
  ['?R', '?0'],
  ['?8R', '?8'],
  ['?10', '?10'],
  ['?00', '?0'],
  ['?010', '?10'],
  ['?aa', '?aa'],
  ['?m', '?m'],
  ['?aE', '?aE'],
  ['TR', 'T'],
])('%s is the immediate command %s', (text, name) => {
  expect(parseString(ezhr17en, text)).toMatchObject({ kind: 'immediate', command: { name } });
});

test('aM may select the axis of a query', () => {
  expect(parseString(quad, 'aM2?LR')).toMatchObject({ command: { name: '?L' }, select: { value: 2 } });
});

test.each([
  ['P100Y5R', /no command "Y"/],
  ['?11', /no command "\?11"/],
  ['?P', /no command "\?P"/],
  ['A100r', /case matters, and there is "R"/],
  ['A1.5R', /whole numbers/],
  ['A-R', /no command "-"/],
  ['A1?0', /\?0 cannot be part of a string/],
  ['A1RA2R', /R can only end/],
  ['gggggGGGGGR', /nest at most 4/],
])('%s is rejected with the reason', (text, reason) => {
  expect(parseString(ezhr17en, text).reason).toMatch(reason);
});

test.each([
  [ez4axis, 'V59900', undefined],
  [ez4axis, 'V1,,59901', 'V takes 1 to 59900, not 59901'],
  [ez4axis, 'Z1,1', 'Z takes one operand, not a list'],
  [ez4axis, 'H212', undefined],
  [ez4axis, 'H213', expect.stringMatching(/not 213/)],
  [quad, 'H213', undefined],
  [quad, 'aK1,3,1,1', undefined],
  [quad, 'aK1,5,1,1', 'field 2 of aK takes 1 to 4'],
  [ezhr17en, 'j3', 'j takes 1, 2, 4, 8, 16, 32, 64, 128, 256, not 3'],
  [ezhr17en, 'at116369', expect.stringMatching(/not 116369/)],
  [ezhr17en, 'aB496095', expect.stringMatching(/not 496095/)],
])('operand check %#', (dialect, text, problem) => {
  expect(operandProblem(first(dialect, text))).toEqual(problem);
});

test('every default is in range, except the two recovery counts that the manuals start at 0', () => {
  const outside = Object.values(ALLMOTION_MODELS).flatMap(({ commands: table }) =>
    Object.keys(table).filter((name) => {
      const row = table[name];
      return row.default !== undefined && !allows(row.operand, row.default);
    }),
  );
  expect(outside).toEqual(['u', 'u', 'u', 'au']);
});
