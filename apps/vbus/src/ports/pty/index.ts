import { existsSync } from 'node:fs';
import type { Line, Port } from '../port.js';
import { errorSummary } from '../system-error.js';
import { Adapter } from './adapter.js';
import { native, pollerClass } from './native.js';
import { LINUX_ARCHITECTURES } from './termios.js';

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
  let closed = false;

  function unplug(): void {
    adapter?.close();
    adapter = undefined;
  }

  function replace(): void {
    unplug();
    try {
      adapter = new Adapter(line, paths, replace);
    } catch (error) {
      line.note(`the port stays unplugged: ${errorSummary(error)}`, 'port-failed');
    }
  }

  return {
    send: (bytes) => adapter?.send(bytes),
    baudRate: () => adapter?.baudRate(),
    hasClient: () => adapter?.hasClient() ?? false,
    takeInput: async () => adapter?.takeInput(),
    flush: async () => adapter?.flush(),
    setPlugged(plugged) {
      if (closed || plugged === (adapter !== undefined)) return;
      if (plugged) replace();
      else unplug();
      line.changed();
    },
    async close() {
      closed = true;
      unplug();
    },
  };
}
