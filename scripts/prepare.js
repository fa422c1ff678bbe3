// npm runs this when it installs the repository from git, and the program has to be built by then.
// pnpm runs it too, on installing the workspace, where building is a step of its own.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';

const packageManager = process.env.npm_execpath ?? '';
if (!basename(packageManager).startsWith('pnpm') && !existsSync('apps/vbus/dist/index.d.ts')) {
  const { status } = spawnSync(process.execPath, [packageManager, 'run', '--silent', 'ready'], { stdio: 'inherit' });
  process.exit(status ?? 1);
}
