import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test("the README's command stores the five programs and draws the whole picture", async () => {
  const [, command] = /```sh\n(.*)\n```/.exec(readFileSync(new URL('README.md', import.meta.url), 'utf8'));
  const { stdout } = await promisify(exec)(command, { cwd: new URL('../..', import.meta.url) });
  expect(stdout.match(/^stored program/gm)).toHaveLength(5);
  expect(stdout).toMatch(/the large circle\ndone\n/);
}, 120_000);
