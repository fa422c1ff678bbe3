import { existsSync } from 'node:fs';
import { UsageError } from '@vbus/vdevice';
import type { BusAddress } from '../live/bus-ports.js';
import { adapterVariables } from './adapters/overlay.js';
import type { Alias } from './aliases.js';
import { preloadLibrary, preloadVariables } from './preload.js';

function variableSuffix(bus: string): string {
  return bus.toUpperCase().replace(/[^A-Z0-9]/g, '_');
}

/** The variables that tell a program where the rig is. */
export function rigVariables(buses: readonly BusAddress[], control: string, token: string): NodeJS.ProcessEnv {
  const variables: NodeJS.ProcessEnv = { VBUS_CONTROL: control, VBUS_TOKEN: token };
  const owners = new Map<string, string>();
  for (const { name, path, tcp, rfc2217 } of buses) {
    const suffix = variableSuffix(name);
    const other = owners.get(suffix);
    if (other) throw new UsageError(`the buses ${other} and ${name} would share VBUS_PORT_${suffix}. Rename one`);
    owners.set(suffix, name);
    variables[`VBUS_PORT_${suffix}`] = path ?? undefined;
    variables[`VBUS_TCP_${suffix}`] = tcp?.toString();
    variables[`VBUS_RFC2217_${suffix}`] = rfc2217?.toString();
  }
  return variables;
}

const WITHOUT = {
  uart: 'the program runs without modem lines, parity or tcdrain, on plain pseudo-terminals',
  aliases: 'the program runs without the names and USB adapters from `as`, `usb` and --as',
};

/** Without the library, commands meant for a virtual board would go to whatever is really there. */
function refuseRealDevices(aliases: readonly Alias[], problem: string): void {
  const real = aliases.find(({ name }) => existsSync(name));
  if (real) throw new UsageError(`the program was not run, since it would get the real ${real.name}: ${problem}`);
}

/** The variables that give a program modem lines and aliases. What cannot be had is left out, with a complaint. */
export async function reachVariables(
  aliases: readonly Alias[],
  scratchFolder: string,
  complain: (text: string) => void,
): Promise<NodeJS.ProcessEnv> {
  const wanted: (keyof typeof WITHOUT)[] = aliases.length > 0 ? ['aliases'] : [];
  // It comes second, so that it sees the real path behind an alias.
  if (process.platform === 'linux') wanted.push('uart');
  const paths: string[] = [];
  for (const name of wanted) {
    const library = await preloadLibrary(name, scratchFolder);
    if (library.kind === 'ready') {
      paths.push(library.path);
      continue;
    }
    if (name === 'aliases') refuseRealDevices(aliases, library.problem);
    complain(`${WITHOUT[name]}: ${library.problem}`);
  }
  const variables = preloadVariables(paths, process.env);
  return aliases.length > 0 ? { ...variables, ...adapterVariables(aliases, scratchFolder, process.env) } : variables;
}
