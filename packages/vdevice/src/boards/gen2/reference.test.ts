import { COMMANDS, MOTION_STATES, parseCommand, REGISTERS, usage, wireName } from '@vbus/proto-gen2';
import { expect, test } from 'vitest';
import { code, expectExamplesToPass, optionsTable, pinsTable, sentInTranscripts } from '../../../test/board-page.js';
import { expectGenerated, table } from '../../../test/generated.js';
import { gen2 } from './model.js';

const PAGE = 'docs/boards/gen2.md';

test('the page lists the commands, registers and states as the tables have them', () => {
  const commands = Object.entries(COMMANDS).map(([name, row]) => [code(usage(name)), row.summary, row.evidence]);
  expectGenerated(PAGE, 'commands', table(['Command', 'Meaning', 'Evidence'], commands));

  const registers = Object.entries(REGISTERS).map(([name, row]) => [
    wireName(name) === name ? code(name) : `(${name})`,
    code(`0x${row.number.toString(16).padStart(2, '0')}`),
    `${row.summary}${row.unit ? `, in ${row.unit}` : ''}${row.storedOnly ? '. Only stored' : ''}`,
    row.range ? `${row.range.min} to ${row.range.max}` : 'read-only',
    row.default,
    row.saved && 'yes',
    row.evidence,
  ]);
  const headings = ['Register', 'Number', 'Meaning', 'Range', 'Default', 'Saved', 'Evidence'];
  expectGenerated(PAGE, 'registers', table(headings, registers));

  const states = Object.entries(MOTION_STATES).map(([name, number]) => [number, name]);
  expectGenerated(PAGE, 'states', table(['Code', 'State'], states));
});

test('the page lists the options, inputs and outputs of the model', () => {
  expectGenerated(PAGE, 'options', optionsTable(gen2));
  const { inputs } = gen2.hardware({ subclass: 'two-phase' });
  const { outputs } = gen2.hardware({ subclass: 'led', leds: 2 });
  expectGenerated(PAGE, 'pins', pinsTable({ inputs, outputs }));
});

test("the page's example passes", () => expectExamplesToPass(PAGE));

test('a transcript uses every command, writes every writable register and reads every other', () => {
  const used = sentInTranscripts('gen2')
    .flatMap((text) => parseCommand(text.trim()).command ?? [])
    .flatMap(({ name, register }) => [name, `${name} ${register}`]);
  const accesses = Object.entries(REGISTERS).map(([name, { range }]) => `${range ? 'write' : 'read'} ${name}`);
  expect([...Object.keys(COMMANDS), ...accesses].filter((form) => !used.includes(form))).toEqual([]);
});
