import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../test/clients/programs.js';

test("with Windows's rules, a .cmd file goes to the command interpreter, and its arguments stay text", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'tool.cmd'), '');
  writeFileSync(join(folder, 'interpreter'), `#!/bin/sh\nprintf '%s\\n' "$@" > '${folder}/given'\n`, { mode: 0o755 });
  vi.stubEnv('comspec', join(folder, 'interpreter'));
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  vi.spyOn(process, 'on').mockReturnThis();
  onTestFinished(() => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });
  const { Supervisor } = await import('./program.js');

  expect(await new Supervisor(() => undefined).run(join(folder, 'tool.cmd'), ['a & b'], process.env)).toBe(0);
  expect(readFileSync(join(folder, 'given'), 'utf8')).toContain(`/s\n/c\n""${folder}/tool.cmd" "a & b""\n`);
});
