import { ALLMOTION_MODELS } from '@vbus/proto-allmotion';
import { REGISTERS } from '@vbus/proto-gen2';
import { COMMANDS } from '@vbus/proto-kta';
import { PMC_MODELS } from '@vbus/proto-pmc';
import { expect, test } from 'vitest';
import { expectGenerated, table } from '../../test/generated.js';

const named = (rows, label) =>
  Object.entries(rows).flatMap(([name, row]) => (row.plainName ? [[row.plainName, label(name, row)]] : []));
const dt = ({ commands }) => named(commands, (name, { axes }) => `\`${name}\`${axes ? '' : ' *'}`);
const COLUMNS = {
  EZHR: dt(ALLMOTION_MODELS.ezhr17en),
  EZ4AXIS: dt(ALLMOTION_MODELS.ez4axis),
  'EZQUAD SERVO': dt(ALLMOTION_MODELS['ezquad-servo']),
  PMC005B3: dt(PMC_MODELS.pmc005b3),
  PMC005B4: dt(PMC_MODELS.pmc005b4),
  'KTA-290': named(COMMANDS, (name) => `\`${name}\``),
  Gen2: named(REGISTERS, (name) => `\`${name}\``).flatMap(([plain, name]) =>
    name.includes('_1') ? [[plain, name.replace('_1', '')]] : [],
  ),
};

test('no model gives two settings one plain name', () => {
  for (const names of Object.values(COLUMNS)) expect(new Map(names).size).toBe(names.length);
});

test('the page of names is up to date', () => {
  const columns = Object.values(COLUMNS).map((names) => new Map(names));
  const plainNames = [...new Set(columns.flatMap((column) => [...column.keys()]))].sort();
  const rows = plainNames.map((name) => [`\`${name}\``, ...columns.map((column) => column.get(name) ?? '')]);
  expectGenerated('docs/sdk-settings.md', 'names', table(['Plain name', ...Object.keys(COLUMNS)], rows));
});
