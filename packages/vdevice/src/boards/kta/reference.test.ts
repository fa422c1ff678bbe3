import { COMMANDS, parseCommand } from '@vbus/proto-kta';
import { expect, test } from 'vitest';
import { code, expectExamplesToPass, optionsTable, pinsTable, sentInTranscripts } from '../../../test/board-page.js';
import { expectGenerated, table } from '../../../test/generated.js';
import { kta290 } from './model.js';

const PAGE = 'docs/boards/kta290.md';
const SCOPES = { axes: '1 to 4 axes', axis: 'one axis', card: 'the card' };

function describeParameter({ name, min, max, unit }) {
  const range = min === -(2 ** 31) ? 'any 32-bit integer' : `${min} to ${max}`;
  return `${name}${unit ? ` (${unit})` : ''}: ${range}`;
}

test('the page lists the commands as the table has them', () => {
  const rows = Object.entries(COMMANDS).map(([name, row]) => [
    code(name),
    [row.summary, row.query && `Alone: ${row.query.replace('Report', 'report')}`, row.storedOnly && 'Only stored']
      .filter(Boolean)
      .join('. '),
    SCOPES[row.scope],
    row.parameters.map(describeParameter).join('; ') + (row.optional && !row.query ? ', optional' : ''),
    row.parameters[0]?.default,
    row.evidence,
  ]);
  expectGenerated(
    PAGE,
    'commands',
    table(['Command', 'Meaning', 'Acts on', 'Parameters', 'Default', 'Evidence'], rows),
  );
});

test('the page lists the options, inputs and outputs of the model', () => {
  expectGenerated(PAGE, 'options', optionsTable(kta290));
  expectGenerated(PAGE, 'pins', pinsTable(kta290.hardware({ recovery: false })));
});

test("the page's example passes", () => expectExamplesToPass(PAGE));

test('a transcript uses every command, and every query form', () => {
  const used = sentInTranscripts('kta290')
    .flatMap((text) => parseCommand(text.split('\r')[0]).command ?? [])
    .map(({ name, parameters }) => (parameters.length > 0 ? `${name} with parameters` : name));
  const forms = Object.entries(COMMANDS).flatMap(([name, { parameters, optional }]) => [
    ...(parameters.length > 0 ? [`${name} with parameters`] : []),
    ...(parameters.length === 0 || optional ? [name] : []),
  ]);
  expect(forms.filter((form) => !used.includes(form))).toEqual([]);
});
