import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findProgram } from '../program-kind.js';
import type { UsbAdapter } from './plan.js';
import { udevParagraph } from './udev.js';

/** It looks for adapters in every folder on the PATH, so that those of a `vbus exec` inside another show too. */
const SCRIPT = `#!/bin/sh
case "$*" in
  'info -e' | 'info --export-db') ;;
  settle*) exit 0 ;;
  *) echo "udevadm: this stand-in from vbus knows only 'info -e' and 'settle'. Install udev" >&2; exit 1 ;;
esac
IFS=:
for folder in $PATH; do
  for port in "$folder"/vbus-adapters/*.port; do
    if [ -c "$port" ]; then cat "\${port%.port}.info"; fi
  done
done
`;

/** node-serialport lists ports by running udevadm, which most containers lack. There a stand-in goes last on the PATH. */
export function udevadmVariables(
  adapters: readonly UsbAdapter[],
  folder: string,
  env: NodeJS.ProcessEnv,
): NodeJS.ProcessEnv {
  const found = findProgram('udevadm', env);
  if (env.PATH === undefined || (found && !found.endsWith('/adapters/bin/udevadm'))) return {};
  const [bin, records] = [join(folder, 'bin'), join(folder, 'bin/vbus-adapters')];
  mkdirSync(records, { recursive: true });
  writeFileSync(join(bin, 'udevadm'), SCRIPT, { mode: 0o755 });
  for (const adapter of adapters) {
    symlinkSync(adapter.link, join(records, `${adapter.name}.port`));
    writeFileSync(join(records, `${adapter.name}.info`), udevParagraph(adapter));
  }
  return { PATH: env.PATH + delimiter + bin };
}
