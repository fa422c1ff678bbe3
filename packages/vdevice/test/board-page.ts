import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { readTranscript, runCase, SimulatedStage, Simulation } from '../src/index.js';
import { textOf } from '../src/text/bytes.js';
import { table } from './generated.js';

const root = new URL('../../../', import.meta.url);

export const code = (text) => `\`${text}\``;

export function optionsTable({ options }) {
  const rows = Object.entries(options).map(([key, { values, default: usual, summary }]) => [
    code(key),
    values.map(code).join(', '),
    code(usual),
    summary,
  ]);
  return table(['Option', 'Values', 'Default', 'Meaning'], rows);
}

export function pinsTable({ inputs, outputs }) {
  return table(
    ['Name', 'Kind', 'Meaning'],
    [
      ...inputs.map(({ name, kind, idle, summary }) => [
        code(name),
        `${kind} input${idle ? `, ${idle} V at first` : ''}`,
        summary,
      ]),
      ...outputs.map(({ name, unit, summary }) => [code(name), `output, ${unit ?? '0 or 1'}`, summary]),
    ],
  );
}

/** All that the host sends in the transcripts of `conformance/<model>/`, one string per step. */
export function sentInTranscripts(model) {
  const folder = new URL(`conformance/${model}/`, root);
  return readdirSync(folder)
    .flatMap((file) => readTranscript(readFileSync(new URL(file, folder)), file).cases)
    .flatMap(({ steps }) => steps)
    .flatMap(({ step }) => (step.kind === 'send' ? [textOf(step.bytes)] : []));
}

/** Runs each `vbus` block of a page as a transcript. */
export async function expectExamplesToPass(page) {
  const blocks = [...readFileSync(new URL(page, root), 'utf8').matchAll(/^```vbus\n(.*?)^```$/gms)];
  expect(blocks).not.toHaveLength(0);
  for (const [, text] of blocks) {
    const { rig, cases } = readTranscript(text, page);
    for (const each of cases) {
      expect(await runCase(each, new SimulatedStage(new Simulation(rig.resolve())))).toMatchObject({ kind: 'passed' });
    }
  }
}
