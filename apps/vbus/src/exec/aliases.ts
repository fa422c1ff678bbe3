import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import type { BusAddress } from '../live/bus-ports.js';

/** Another name for a bus's port: `/dev/ttyUSB0` for `--as`, or `COM3` for `--wine`. */
export interface Alias {
  name: string;
  bus: string;
  /** The bus's own link, which outlasts an unplug. */
  path: string;
}

const FORMS = {
  as: { name: /^[^\n]*[^\n/.]$/, example: '/dev/ttyUSB0=BUS' },
  wine: { name: /^COM[1-9]\d{0,2}$/, example: 'COM3=BUS' },
};

/** Reads `NAME=BUS`. The bus may be left out where the rig has only one. */
export function parseAlias(flag: keyof typeof FORMS, text: string, find: (bus?: string) => BusAddress): Alias {
  const [, given = text, busName] = /^(.*)=([^=]*)$/s.exec(text) ?? [];
  const name = flag === 'wine' ? given.toUpperCase() : given;
  if (!FORMS[flag].name.test(name))
    throw new UsageError(`--${flag} takes the form ${FORMS[flag].example}, not ${text}`);
  const { name: bus, path } = find(busName);
  if (path === null) throw new UsageError(`--${flag} needs a pseudo-terminal, and ${bus} has none on this system`);
  return { name, bus, path };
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
