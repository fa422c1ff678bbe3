import { readFileSync } from 'node:fs';
import { ALLMOTION_MODELS, describeOperand } from '@vbus/proto-allmotion';
import { PMC_MODELS } from '@vbus/proto-pmc';
import { expect, test } from 'vitest';
import { code, expectExamplesToPass, optionsTable, pinsTable } from '../../../test/board-page.js';
import { expectGenerated, table } from '../../../test/generated.js';
import { DAUGHTER_CARDS } from '../allmotion/daughter-card.js';
import { builtInModels } from '../models.js';

const ALLMOTION_PAGE = 'docs/boards/allmotion.md';
const PMC_PAGE = 'docs/boards/pmc005.md';
const SCOPES = { selected: 'axis', list: 'axis or list' };

const modelCalled = (name) => builtInModels.find((model) => model.name === name);

function describeRange({ operand, fields, implied, unit }) {
  if (fields) return fields.map(describeOperand).join('; ');
  if (!operand) return '';
  const range = describeOperand(operand)
    .replace('-2147483648', '-2³¹')
    .replace('2147483647', '2³¹-1')
    .replace('2147483648', '2³¹');
  return `${range}${unit ? ` (${unit})` : ''}${implied ? `; ${implied} if left out` : ''}`;
}

/** One row of the page for each label that the parts of a command have. */
function rowsOf(name, row) {
  const isCondition = name === 'H' || name === 'S';
  const cases = Object.entries(isCondition ? {} : (row.values ?? row.bits ?? {})).map((entry) => entry.join(' = '));
  return [...new Set([row.evidence, ...Object.values(row.evidenceOf ?? {})])].map((label) => {
    const isMain = label === row.evidence;
    const has = (part) => (row.evidenceOf?.[part] ?? row.evidence) === label;
    const meaning = [
      isMain && `${row.summary}${isCondition ? ' [a condition holds](#conditions)' : ''}.`,
      isMain && cases.length > 0 && `${row.bits ? 'Bits: ' : ''}${cases.join('; ')}.`,
      has('remark') && row.remark,
      has('onTheFly') && row.onTheFly && 'Also on the fly.',
      has('needsNoRun') && row.needsNoRun && 'Needs no `R`.',
      isMain && row.unlisted && 'Not in its list in the manual, so it gets a warning.',
      isMain && row.storedOnly && '**Only stored.**',
    ];
    return [
      code(name),
      meaning.filter(Boolean).join(' '),
      has('operand') ? describeRange(row) : '',
      has('default') ? row.default : '',
      isMain ? (SCOPES[row.axes] ?? 'board') : '',
      label,
    ];
  });
}

/** Commands in the order of the alphabet, and then those that are answered at once. */
function commandTable(entries) {
  const sorted = entries.toSorted(
    ([a, rowA], [b, rowB]) => !!rowA.immediate - !!rowB.immediate || a.localeCompare(b, 'en'),
  );
  return table(
    ['Command', 'Meaning', 'Operand', 'Default', 'Acts on', 'Evidence'],
    sorted.flatMap(([name, row]) => rowsOf(name, row)),
  );
}

function factsTable(dialects) {
  return table(
    ['Model', 'Axes', 'Steps/s² for each unit of `L`', 'Program slots', 'Answer to `&`'],
    Object.values(dialects).map(({ model, axisCount, accelerationFactor, programSlots, identity }) => [
      code(model),
      axisCount,
      accelerationFactor.toFixed(1),
      programSlots,
      code(identity),
    ]),
  );
}

/** Names pins that every axis has once, as `axisN`. */
function foldedPins({ inputs, outputs }) {
  const fold = (pins) =>
    pins.flatMap((pin) => {
      if (!pin.name.startsWith('axis') || !pins.some(({ name }) => name === `axis4${pin.name.slice(5)}`)) return pin;
      if (!pin.name.startsWith('axis1')) return [];
      return { ...pin, name: pin.name.replace('axis1', 'axisN'), summary: pin.summary.replace('axis 1', 'axis N') };
    });
  return pinsTable({ inputs: fold(inputs), outputs: fold(outputs) });
}

test.each(['ezhr17en', 'ez4axis', 'ezquad-servo'])('the page lists the commands and pins of the %s', (model) => {
  expectGenerated(ALLMOTION_PAGE, `${model} commands`, commandTable(Object.entries(ALLMOTION_MODELS[model].commands)));
  expectGenerated(ALLMOTION_PAGE, `${model} pins`, foldedPins(modelCalled(model).hardware({})));
});

test('the two EZHR boards share the table that the page gives for both', () => {
  expect(ALLMOTION_MODELS.ezhr23enhc.commands).toBe(ALLMOTION_MODELS.ezhr17en.commands);
});

test('the page lists the AllMotion models, options and daughter cards', () => {
  expectGenerated(ALLMOTION_PAGE, 'models', factsTable(ALLMOTION_MODELS));
  expectGenerated(ALLMOTION_PAGE, 'options', optionsTable(modelCalled('ezhr17en')));
  const outputs = Object.entries(DAUGHTER_CARDS).flatMap(([card, { outputs: pins }]) =>
    pins.map(({ name, unit, summary }) => [code(card), code(name), unit ?? '0 or 1', summary]),
  );
  expectGenerated(ALLMOTION_PAGE, 'card outputs', table(['Card', 'Output', 'Unit', 'Meaning'], outputs));
});

test('the page lists the PMC005 models, commands, options and pins', () => {
  const { pmc005b3: b3, pmc005b4: b4 } = PMC_MODELS;
  const changed = Object.entries(b4.commands).filter(([name, row]) => row !== b3.commands[name]);
  expectGenerated(PMC_PAGE, 'models', factsTable(PMC_MODELS));
  expectGenerated(PMC_PAGE, 'commands', commandTable(Object.entries(b3.commands)));
  expectGenerated(PMC_PAGE, 'b4 commands', commandTable(changed));
  expectGenerated(PMC_PAGE, 'options', optionsTable(modelCalled('pmc005b4')));
  expectGenerated(PMC_PAGE, 'pins', foldedPins(modelCalled('pmc005b4').hardware({})));
});

test.each([ALLMOTION_PAGE, PMC_PAGE, 'docs/boards/kta290.md', 'docs/boards/gen2.md'])(
  'each rule of %s has one label',
  (page) => {
    const text = readFileSync(new URL(`../../../../../${page}`, import.meta.url), 'utf8');
    const rows = [...text.matchAll(/^\|.*\| Evidence \|\n.*\n((?:\|.*\n)+)/gm)].flatMap(([, body]) =>
      body.trim().split('\n'),
    );
    expect(rows.length).toBeGreaterThan(30);
    expect(rows.filter((row) => !/\| (manual|client|chosen) \|$/.test(row) || /\((chosen|client)\)/.test(row))).toEqual(
      [],
    );
  },
);

test.each([ALLMOTION_PAGE, PMC_PAGE])('the examples of %s pass', (page) => expectExamplesToPass(page));
