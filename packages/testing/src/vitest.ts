import { type TestAPI, test } from 'vitest';
import type { RigInput } from './load.js';
import { createRig, type RigOptions, type TestRig } from './rig.js';

const NOTES_SHOWN = 20;

/** vitest's `test`, with a fresh `rig` for each test. A test that fails prints the rig's notes. */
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
      },
      { auto: true },
    ],
  });
}
