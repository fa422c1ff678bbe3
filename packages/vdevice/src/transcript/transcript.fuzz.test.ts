import fc from 'fast-check';
import { expect, test } from 'vitest';
import { probe } from '../../test/probe.js';
import {
  escapeBytes,
  readTranscript,
  runCase,
  SimulatedStage,
  Simulation,
  UsageError,
  unescapeBytes,
} from '../index.js';

const HEADER = 'devices: [{ id: a, model: probe }]\n---\ncase one\n';

test('any bytes survive escaping, as printable ASCII', () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      expect(escapeBytes(bytes)).toMatch(/^[ -~]*$/);
      expect(unescapeBytes(escapeBytes(bytes))).toEqual(bytes);
    }),
  );
});

test('any steps are played, or refused with their line', async () => {
  const word = fc.oneof(
    fc.constantFrom('a', '1', '1s', 'low', 'off', '1..2', 'jam', 'count=1', '{*}', '__proto__'),
    fc.string(),
  );
  const verb = fc.constantFrom('>', '<', 'wait', 'quiet', 'baud', 'set', 'power', 'jam', 'push', 'check', 'fault', 'x');
  const step = fc.tuple(verb, fc.array(word, { maxLength: 3 })).map((words) => words.flat().join(' '));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 3 }), async (steps) => {
      try {
        const { rig, cases } = readTranscript(HEADER + steps.join('\n'), 't.vbus');
        const result = await runCase(cases[0], new SimulatedStage(new Simulation(rig.resolve([probe]))));
        expect(['passed', 'failed']).toContain(result.kind);
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError);
        expect(error.message).toMatch(/^t\.vbus:\d+: /);
      }
    }),
  );
});
