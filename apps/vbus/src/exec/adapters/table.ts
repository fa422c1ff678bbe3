/**
 * The table that tells the preloaded library where the adapters' files are. native/aliases/table.c reads it. A record
 * has five fields, each ended by a NUL, and the first record for a name wins:
 *
 *   adapter, the bus's link, the device's name, MAJOR:MINOR, the folder of its udev messages
 *   port | tree | folder, the name that programs see, its folder, the real path, "owned" if the last adapter's
 *   lock, the name of a port's lock file, nothing, what is added to that name, nothing
 *   identity, the name of a folder that has entries, the device and inode of it or of its stand-in, nothing
 */
import { readFileSync } from 'node:fs';

export type TableRecord =
  | readonly ['adapter', link: string, node: string, number: string, events: string]
  | readonly ['port' | 'tree' | 'folder', name: string, folder: string, real: string, owned: 'owned' | '']
  | readonly ['lock', name: string, folder: '', suffix: string, unused: '']
  | readonly ['identity', name: string, device: string, inode: string, unused: ''];

const FIELDS = 5;

export function encodeTable(records: readonly TableRecord[]): string {
  return records.flatMap((record) => record.map((field) => `${field}\0`)).join('');
}

/** Empty if there is no such file, as when an enclosing `vbus exec` has ended. */
export function readTable(file: string | undefined): TableRecord[] {
  try {
    const fields = readFileSync(file ?? '', 'utf8').split('\0');
    const count = Math.floor(fields.length / FIELDS);
    return Array.from(
      { length: count },
      (_, index) => fields.slice(index * FIELDS, (index + 1) * FIELDS) as unknown as TableRecord,
    );
  } catch {
    return [];
  }
}
