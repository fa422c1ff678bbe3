import { stripVTControlCharacters } from 'node:util';
import { messageOf, type Note } from '@vbus/vdevice';
import { type TestAPI, test } from 'vitest';
import type { RigInput } from './load.js';
import { writeReport } from './report.js';
import { createRig, type RigOptions, type TestRig } from './rig.js';

const NOTES_SHOWN = 20;

/** The last notes, and the first of each kind and level among those before them. */
function printNotes(notes: readonly Note[]): void {
  const shown = new Set<string>();
  for (const [index, { timeMs, bus, device = '', text, kind, level, count }] of notes.entries()) {
    const label = `${level} ${kind}`;
    if (shown.has(label) && index < notes.length - NOTES_SHOWN) continue;
    shown.add(label);
    console.error(
      `vbus ${timeMs.toFixed(1)} ms  ${bus}  ${device}  ${text} (${label}${count > 1 ? `, ${count} times` : ''})`,
    );
  }
}

/** vitest's `test`, with a fresh `rig` for each test. A test that fails prints the rig's notes, and writes a report. */
export function rigTest(input: RigInput, options: RigOptions = {}): TestAPI<{ rig: TestRig }> {
  return test.extend<{ rig: TestRig }>({
    rig: [
      async ({ task }, use): Promise<void> => {
        const rig = createRig(input, options);
        await use(rig);
        rig.close();
        if (task.result?.state !== 'fail' || task.fails) return;
        printNotes(rig.notes);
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
