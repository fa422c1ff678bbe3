import { stripVTControlCharacters } from 'node:util';
import { messageOf } from '@vbus/vdevice';
import { type TestAPI, test } from 'vitest';
import type { RigInput } from './load.js';
import { writeReport } from './report.js';
import { createRig, type RigOptions, type TestRig } from './rig.js';

const NOTES_SHOWN = 20;

/** vitest's `test`, with a fresh `rig` for each test. A test that fails prints the rig's notes, and writes a report. */
export function rigTest(input: RigInput, options: RigOptions = {}): TestAPI<{ rig: TestRig }> {
  return test.extend<{ rig: TestRig }>({
    rig: [
      async ({ task }, use): Promise<void> => {
        const rig = createRig(input, options);
        await use(rig);
        rig.close();
        if (task.result?.state !== 'fail' || task.fails) return;
        for (const { timeMs, bus, device = '', text } of rig.notes.slice(-NOTES_SHOWN)) {
          console.error(`vbus ${timeMs.toFixed(1)} ms  ${bus}  ${device}  ${text}`);
        }
        const failure = stripVTControlCharacters(task.result.errors?.map(({ message }) => message).join('\n') ?? '');
        await writeReport(rig, { id: task.id, name: task.name, failure }).then(
          (path) => console.error(`vbus report: ${path}`),
          (error) => console.error(`vbus could not write a report: ${messageOf(error)}`),
        );
      },
      { auto: true },
    ],
  });
}
