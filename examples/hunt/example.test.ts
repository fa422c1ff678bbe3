import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Bench } from '../../apps/vbus/test/board-time/bench.js';
import { need } from '../../apps/vbus/test/clients/programs.js';

const SLOW_MACHINE_MS = 240_000;
const pages = ['README.md', '../../docs/hunt.md'].map((page) => readFileSync(new URL(page, import.meta.url), 'utf8'));
const sessions = pages.flatMap((page) => [...page.matchAll(/```sh\n(.*)\n```\n\n```text\n([^`]*)```/g)]);

test.for(sessions.map(([, command, output]) => ({ command, output })))(
  '$command prints what the docs show',
  { timeout: SLOW_MACHINE_MS },
  async ({ command, output }, context) => {
    need(context, 'cc', 'python:serial');
    const bench = new Bench();
    cpSync(new URL('.', import.meta.url), bench.folder, { recursive: true });
    expect(await bench.shell(command)).toEqual({ status: output.startsWith('0 ') ? 0 : 1, stdout: output, stderr: '' });
  },
);
