import { readdirSync, readFileSync } from 'node:fs';
import { ALLMOTION_MODELS, addressOf, CommandFramer, parseString } from '@vbus/proto-allmotion';
import { PMC_MODELS } from '@vbus/proto-pmc';
import { expect, test } from 'vitest';
import { bench } from '../../../test/bench.js';
import { readTranscript } from '../../transcript/read.js';

const DIALECTS = { ...ALLMOTION_MODELS, ...PMC_MODELS };
const folder = new URL('../../../../../conformance/', import.meta.url);

/** The rows that the transcripts send to boards of these models. */
function rowsUsed(models) {
  const used = new Set();
  for (const file of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.vbus'))) {
    const { rig, cases } = readTranscript(readFileSync(new URL(file, folder)), file);
    const { devices } = rig.resolve().buses[0];
    const sent = cases
      .flatMap(({ steps }) => steps)
      .flatMap(({ step }) => (step.kind === 'send' ? [...step.bytes] : []));
    for (const { frame } of new CommandFramer().push(Uint8Array.from(sent))) {
      const model = frame && devices.find(({ address }) => address === addressOf(frame.address))?.model.name;
      if (!models.includes(model)) continue;
      const { commands = [], command, run } = parseString(DIALECTS[model], frame.text);
      for (const each of command ? [command] : commands) used.add(each.row);
      if (run) used.add(DIALECTS[model].commands.R);
    }
  }
  return used;
}

test.each([[['ezhr17en', 'ezhr23enhc']], [['ez4axis']], [['ezquad-servo']], [['pmc005b3', 'pmc005b4']]])(
  'a transcript uses every row of the tables of %j',
  (models) => {
    const used = rowsUsed(models);
    const rows = models.flatMap((model) => Object.entries(DIALECTS[model].commands));
    expect(rows.filter(([, row]) => !used.has(row)).map(([name]) => name)).toEqual([]);
  },
);

test.each(Object.values(ALLMOTION_MODELS))('every setting of the $model reads back its default', (dialect) => {
  const { ask } = bench([{ model: dialect.model }]);
  const settings = Object.entries(dialect.commands).filter(
    ([name, row]) => 'default' in row && !dialect.commands[`?${name}`],
  );
  for (const [name, row] of settings) expect(ask(`/1?${name}\r`), name).toBe(`\xff/0\`${row.default}\x03\r\n`);
});
