import { type BusSpec, UsageError } from '@vbus/vdevice';
import type { BusPorts } from '../live/bus-ports.js';
import type { LiveRig } from '../live/live-rig.js';
import { freeDeviceName } from './adapters/plan.js';

/** Another name for a bus's port: `/dev/ttyUSB0` for `--as`, or `COM3` for `--wine`. */
export interface Alias {
  name: string;
  bus: string;
  /** The bus's own link, which outlasts an unplug. */
  path: string;
  usb?: BusSpec['usb'];
}

const FORMS = {
  as: { name: /^[^\n]*[^\n/.]$/, example: '/dev/ttyUSB0=BUS' },
  wine: { name: /^COM[1-9]\d{0,2}$/, example: 'COM3=BUS' },
};

function aliasOf(name: string, { address, bus }: BusPorts, source: string): Alias {
  if (address.path === null)
    throw new UsageError(`${source} needs a pseudo-terminal, and ${address.name} has none on this system`);
  return { name, bus: address.name, path: address.path, usb: bus.spec.usb };
}

/** Reads each `NAME=BUS`. The bus may be left out where the rig has only one. */
export function parseAliases(flag: keyof typeof FORMS, texts: readonly string[] | undefined, live: LiveRig): Alias[] {
  const aliases: Alias[] = [];
  for (const text of texts ?? []) {
    const [, given = text, busName] = /^(.*)=([^=]*)$/s.exec(text) ?? [];
    const name = flag === 'wine' ? given.toUpperCase() : given;
    if (!FORMS[flag].name.test(name))
      throw new UsageError(`--${flag} takes the form ${FORMS[flag].example}, not ${text}`);
    if (aliases.some((other) => other.name === name)) throw new UsageError(`--${flag} gives ${name} twice`);
    aliases.push(aliasOf(name, live.portsOf(busName), `--${flag}`));
  }
  return aliases;
}

/**
 * The names from `--as`, and those of the rig's `as` keys that it has not taken. A bus that has only `usb` gets a free
 * name. `canServe` is false where neither the library nor the supervisor would be there to give them.
 */
export function portNames(texts: readonly string[] | undefined, live: LiveRig, canServe: boolean): Alias[] {
  const aliases = parseAliases('as', texts, live);
  for (const ports of live.buses) {
    const { as, name } = ports.bus.spec;
    if (as === undefined || aliases.some((other) => other.name === as)) continue;
    if (!canServe) {
      const remedy = 'so it cannot go with --no-preload, unless you add --syscalls';
      throw new UsageError(`the \`as\` of the bus ${name} works by preloading, ${remedy}`);
    }
    aliases.push(aliasOf(as, ports, '`as`'));
  }
  for (const ports of live.buses) {
    const { usb, name } = ports.bus.spec;
    if (canServe && usb && ports.address.path !== null && !aliases.some(({ bus }) => bus === name))
      aliases.push(aliasOf(freeDeviceName(aliases.map((alias) => alias.name)), ports, '`usb`'));
  }
  return aliases;
}
