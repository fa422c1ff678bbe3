import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readTranscript, runCase, SimulatedStage, Simulation } from '../src/index.js';

const folder = new URL('../../../conformance/', import.meta.url);
const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.vbus'));

describe.each(files.sort())('%s', (file) => {
  const { rig, cases } = readTranscript(readFileSync(new URL(file, folder)), file);
  for (const transcriptCase of cases) {
    test(transcriptCase.title, async () => {
      const stage = new SimulatedStage(new Simulation(rig.resolve()));
      const result = await runCase(transcriptCase, stage);
      const notes = stage.notes.map(({ text }) => text);
      expect(result.kind, [`${file}:${result.line}`, result.reason, ...notes].join('\n')).toBe('passed');
      expect(notes.join('\n')).not.toContain('crashed');
    });
  }
});
