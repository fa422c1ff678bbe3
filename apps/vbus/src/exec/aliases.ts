import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Another name for a bus's port: `/dev/ttyUSB0` for `--as`, or `COM3` for `--wine`. */
export interface Alias {
  name: string;
  bus: string;
  /** The bus's own link, which outlasts an unplug. */
  path: string;
}

/** Makes what Qt looks for under /sys/class/tty, and returns a link to it. */
function describeDevice({ name, bus }: Alias, scratchFolder: string): string {
  const folder = join(scratchFolder, 'devices', basename(name));
  mkdirSync(join(folder, 'device'), { recursive: true });
  writeFileSync(join(folder, 'uevent'), `DEVNAME=${basename(name)}\n`);
  writeFileSync(join(folder, 'device', 'uevent'), 'DRIVER=vbus\n');
  writeFileSync(join(folder, 'product'), `vbus ${bus}\n`);
  const link = join(scratchFolder, `class-${basename(name)}`);
  symlinkSync(folder, link);
  return link;
}

/** The value of VBUS_ALIASES, which `native/aliases.c` reads. Those of an enclosing `vbus exec` come last. */
export function aliasesVariable(aliases: readonly Alias[], scratchFolder: string, inherited?: string): string {
  const lines = aliases.flatMap((alias) => {
    const own = [alias.name, alias.path];
    if (dirname(alias.name) !== '/dev') return own;
    return [...own, join('/sys/class/tty', basename(alias.name)), describeDevice(alias, scratchFolder)];
  });
  return [...lines, inherited].filter(Boolean).join('\n');
}
