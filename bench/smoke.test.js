import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { need, run } from '../apps/vbus/test/clients/programs.js';

const SLOW_MACHINE_MS = 240_000;

function script(name, ...args) {
  return run(process.execPath, [fileURLToPath(new URL(name, import.meta.url)), ...args]);
}

test.skipIf(process.platform !== 'linux').for([
  ['speed.js', 26],
  ['soak.js', 4],
])(
  '%s runs every job at a tiny size, and gives %i rows of figures',
  { timeout: SLOW_MACHINE_MS },
  async ([name, rowCount], context) => {
    need(context, 'chromium', 'socat', 'python:serial');
    const { status, stdout, stderr } = await script(name, '--size', '0.005');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(stdout.match(/\d.* \| not judged \|$/gm)).toHaveLength(rowCount);
    expect(stdout).not.toMatch(/NaN|undefined/);
  },
);

test('an unknown job is refused, with the names of the others', async () => {
  expect(await script('speed.js', 'warp')).toMatchObject({ status: 2, stderr: expect.stringContaining('round-trip') });
});
