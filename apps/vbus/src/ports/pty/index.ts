import { existsSync } from 'node:fs';
import type { Line, Port } from '../port.js';
import { errorSummary } from '../system-error.js';
import { Adapter } from './adapter.js';
import { moveStrayFile, restoreLinks } from './links.js';
import { native, pollerClass } from './native.js';
import { LINUX_ARCHITECTURES } from './termios.js';

/** How often a port that could not come back is tried again. */
const RETRY_MS = 250;

function obstacle(): string | undefined {
  const { platform, arch } = process;
  if (platform === 'win32') return 'Windows has no pseudo-terminals';
  if (platform !== 'darwin' && !(platform === 'linux' && LINUX_ARCHITECTURES.includes(arch))) {
    return `vbus cannot drive the pseudo-terminals of ${platform} on ${arch}`;
  }
  if (!existsSync('/dev/ptmx')) return 'this system has no /dev/ptmx, so it has no pseudo-terminals';
  try {
    native();
    if (platform === 'linux') pollerClass();
    return undefined;
  } catch (error) {
    const remedy = 'Install vbus again with a C++ compiler, make and Python at hand';
    return `a native module for pseudo-terminals did not load (${errorSummary(error)}). ${remedy}`;
  }
}

/** Why this machine cannot have pseudo-terminals, and what to use instead. Undefined when it can. */
export function ptyUnavailable(): string | undefined {
  const reason = obstacle();
  const instead = 'Without them, give a bus `tcp:`, `rfc2217:` or `serial:` (on Windows, one end of a com0com pair)';
  return reason && `${reason}. ${instead}`;
}

/** Opens a raw pseudo-terminal at the boards' speed, with a symbolic link to it at each of `links`. */
export function openPty(line: Line, links: readonly string[]): Port {
  const paths = [...new Set(links)];
  let adapter: Adapter | undefined = new Adapter(line, paths, replace);
  let plugged = true;
  let closed = false;
  let retry: NodeJS.Timeout | undefined;

  function unplug(): void {
    clearInterval(retry);
    retry = undefined;
    adapter?.close();
    adapter = undefined;
  }

  function moveStrayFiles(): void {
    for (const path of paths) {
      const aside = moveStrayFile(path);
      if (aside === undefined) continue;
      const cause = `a program wrote to ${path} while the port was gone, which made a plain file`;
      line.note(`${cause}. No board heard it. The file is now ${aside}`, 'stray-file');
    }
  }

  function restore(): void {
    if (closed || !plugged) return;
    moveStrayFiles();
    if (adapter) {
      restoreLinks(paths, adapter.path);
      return;
    }
    adapter = new Adapter(line, paths, replace);
    clearInterval(retry);
    retry = undefined;
    line.changed();
  }

  function tryToRestore(): void {
    try {
      restore();
    } catch (error) {
      if (retry) return;
      retry = setInterval(tryToRestore, RETRY_MS).unref();
      line.note(`the port stays unplugged: ${errorSummary(error)}`, 'port-failed');
      line.changed();
    }
  }

  function replace(): void {
    unplug();
    tryToRestore();
  }

  return {
    send: (bytes) => adapter?.send(bytes),
    baudRate: () => adapter?.baudRate(),
    framing: () => adapter?.framing(),
    hasClient: () => adapter?.hasClient() ?? false,
    takeInput: async () => adapter?.takeInput(),
    flush: async () => adapter?.flush(),
    terminal: () => adapter?.terminal,
    hasFailed: () => plugged && !adapter,
    restore,
    setPlugged(wanted) {
      if (closed || wanted === plugged) return;
      plugged = wanted;
      replace();
      if (!plugged) line.changed();
    },
    async close() {
      // A stray file would keep the next rig from starting.
      if (!closed && !adapter) moveStrayFiles();
      closed = true;
      unplug();
    },
  };
}
