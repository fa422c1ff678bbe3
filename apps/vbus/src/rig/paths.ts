// Paths as people type them where no shell reads them: in a rig file, in an option of `up()`, or after `--flag=`.
import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { printable, UsageError } from '@vbus/vdevice';
import { expandHome } from '@vbus/vdevice/internal';

const SHELL_PART = /^~[\w.-]+(?=\/)|(?<=^|[/\\])(\$[a-z_]\w*|%\w+%)|\$\{\w+\}/i;

export function withHome(path: string): string {
  return expandHome(path, { homedir });
}

/** The full path for the value of a rig's `key`. What only a shell could expand is refused. */
export function rigPath(key: string, path: string, folder: string): string {
  const [part] = (!path.startsWith('./') && SHELL_PART.exec(expandHome(path, { homedir: () => '' }))) || [];
  if (part !== undefined)
    throw new UsageError(
      `${key}: "${printable(path)}" holds ${part}, and vbus expands only a leading ~ or $HOME; write the path out, or start it with ./ if that is its real name`,
    );
  return resolve(folder, withHome(path));
}

function holdsState(folder: string): boolean {
  try {
    return readdirSync(folder).some((name) => name.endsWith('.json'));
  } catch {
    return false;
  }
}

/** Version 0.1 took `~` and `$NAME` for the names of folders. What it stored there must not be left behind. */
export function statePath(path: string, folder: string): string {
  const literal = resolve(folder, path);
  const isPlain = path.startsWith('./') || (withHome(path) === path && !SHELL_PART.test(path));
  if (isPlain || !holdsState(literal)) return rigPath('state', path, folder);
  console.error(
    printable(
      `state: "${path}" is taken letter for letter, as ${literal} holds stored EEPROMs; move them to the folder that you meant`,
    ),
  );
  return literal;
}
