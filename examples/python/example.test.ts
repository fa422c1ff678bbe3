import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pythonBench } from '../../packages/pytest-vbus/test/python-bench.js';

const readme = readFileSync(new URL('README.md', import.meta.url), 'utf8');

test.for([...readme.matchAll(/```sh\n(.*)\n```/g)].map(([, command]) => command))(
  "the README's command passes the Python suite: %s",
  async (command, context) => {
    const workbench = pythonBench(context);
    cpSync(new URL('.', import.meta.url), workbench.folder, { recursive: true });
    expect(await workbench.shell(command)).toMatchObject({ status: 0, stdout: expect.stringContaining(' 4 passed') });
  },
);
