import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeTable } from '../../src/exec/adapters/table.js';

const FOLDERS = ['/dev', '/sys/class/tty', '/sys/bus/usb-serial/devices', '/dev/serial/by-id', '/dev/serial/by-path'];

/**
 * Several libraries open every terminal while they list. So the machine's own are made the files of an adapter that is
 * unplugged, in a table that `vbus exec` takes for an enclosing run's. Returns the variable that names it.
 */
export function hideMachinePorts(folder) {
  const gone = join(folder, 'unplugged');
  const hidden = FOLDERS.filter(existsSync).flatMap((parent) =>
    readdirSync(parent)
      .filter((name) => parent.includes('serial') || /^(tty.|rfcomm)/.test(name))
      .map((name) => ['tree', join(parent, name), parent, gone, 'owned']),
  );
  const table = join(folder, 'hidden-ports');
  writeFileSync(table, encodeTable([['adapter', gone, gone, '0:0', gone], ...hidden]));
  return { VBUS_ADAPTERS: table };
}
