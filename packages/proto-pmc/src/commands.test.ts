import { operandProblem, parseString } from '@vbus/proto-allmotion';
import { expect, test } from 'vitest';
import { PMC_MODELS } from './models.js';

const { pmc005b3, pmc005b4 } = PMC_MODELS;
const accepts = (dialect, text) => {
  const parsed = parseString(dialect, text);
  return parsed.kind !== 'invalid' && operandProblem(parsed.command ?? parsed.commands[0]) === undefined;
};

test.each(['j128', 'm200', 'U1', '?a0'])('only the B4 takes %s', (text) => {
  expect([accepts(pmc005b3, text), accepts(pmc005b4, text)]).toEqual([false, true]);
});

test.each(['f3', 'f1023', 'f1133', 'I12', 'I113', 'V0', 'aM5', 'T1', '?aa4', '!'])('%s is accepted', (text) => {
  expect(accepts(pmc005b3, text)).toBe(true);
});

test.each(['f4', 'f40', 'f200', 'I14', 'I20', 'H01', 'A1,2', '?V', 'j1'])('%s is refused', (text) => {
  expect(accepts(pmc005b3, text)).toBe(false);
});
