import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { Workbench } from '../../apps/vbus/test/clients/workbench.js';

test("the README's command stores the five programs and draws the whole picture", async () => {
  const { env } = new Workbench();
  const [, command] = /```sh\n(.*)\n```/.exec(readFileSync(new URL('README.md', import.meta.url), 'utf8'));
  const { stdout } = await promisify(exec)(command, { cwd: new URL('../..', import.meta.url), env });
  expect(stdout.match(/^stored program/gm)).toHaveLength(5);
  expect(stdout).toMatch(/the large circle\ndone\n/);
}, 120_000);
