import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Workbench } from '../../apps/vbus/test/clients/workbench.js';

test("the README's command ends on the peak", () => {
  const { env } = new Workbench();
  const command = readFileSync(new URL('README.md', import.meta.url), 'utf8').match(/^vbus .*/m)[0];
  const line = execSync(command, { cwd: new URL('../..', import.meta.url), env, encoding: 'utf8', stdio: 'pipe' });
  // The signal falls by 6 V a millimetre on either side of 3 V.
  expect(Number(line.match(/([\d.]+) V/)[1])).toBeGreaterThanOrEqual(3 - 6 * 0.004);
});
