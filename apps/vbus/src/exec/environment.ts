import { type Alias, aliasesVariable } from './aliases.js';
import { type LibraryName, preloadLibrary, preloadVariables } from './preload.js';

/** `gantry` gives `VBUS_PORT_GANTRY`, and `pump-2` gives `VBUS_PORT_PUMP_2`. */
export function portVariable(bus: string): string {
  return `VBUS_PORT_${bus.toUpperCase().replace(/[^A-Z0-9]/g, '_')}`;
}

const WITHOUT: Record<LibraryName, string> = {
  'modem-lines': 'the program runs without modem lines, so DTR and RTS calls fail',
  aliases: 'the program runs without the names from --as',
};

/** The variables that give a program modem lines and aliases. What cannot be had is left out, with a complaint. */
export async function reachVariables(
  aliases: readonly Alias[],
  scratchFolder: string,
  complain: (text: string) => void,
): Promise<NodeJS.ProcessEnv> {
  const wanted: LibraryName[] = process.platform === 'linux' ? ['modem-lines'] : [];
  if (aliases.length > 0) wanted.push('aliases');
  const paths: string[] = [];
  for (const name of wanted) {
    const library = await preloadLibrary(name, scratchFolder);
    if (library.kind === 'ready') paths.push(library.path);
    else complain(`${WITHOUT[name]}: ${library.problem}`);
  }
  const variables = preloadVariables(paths, process.env);
  if (aliases.length > 0) variables.VBUS_ALIASES = aliasesVariable(aliases, scratchFolder, process.env.VBUS_ALIASES);
  return variables;
}
