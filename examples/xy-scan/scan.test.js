import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Workbench } from '../../apps/vbus/test/clients/workbench.js';

test("the README's command visits the grid row by row, to and fro", () => {
  const { env } = new Workbench();
  const command = readFileSync(new URL('README.md', import.meta.url), 'utf8').match(/^vbus .*/m)[0];
  const lines = execSync(command, { cwd: new URL('../..', import.meta.url), env, encoding: 'utf8', stdio: 'pipe' });
  const row = (y, ...xs) => xs.map((x) => `${x},${y},3.30`);
  const grid = [...row(0, 0, 2.5, 5, 7.5), ...row(2.5, 7.5, 5, 2.5, 0), ...row(5, 0, 2.5, 5, 7.5)];
  expect(lines.trim().split('\n')).toEqual(['x_mm,y_mm,volts', ...grid]);
});
