import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { need, run } from '../../apps/vbus/test/clients/programs.js';
import { Workbench } from '../../apps/vbus/test/clients/workbench.js';

test("the README's command passes the Python suite", async (context) => {
  need(context, 'python:serial');
  const [, command] = /```sh\n(.*)\n```/.exec(readFileSync(new URL('README.md', import.meta.url), 'utf8'));
  const cwd = fileURLToPath(new URL('.', import.meta.url));
  const { status, stderr } = await run('sh', ['-c', command], { cwd, env: new Workbench().env });
  expect([status, stderr]).toEqual([0, expect.stringMatching(/struck: lost-reply.*Ran 4 tests/s)]);
});
