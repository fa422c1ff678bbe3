/** Writes the adapters' files into a folder that mirrors the root, and the table that lays them over the real ones. */
import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, realpathSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Alias } from '../aliases.js';
import { MAJORS, planAdapters, type UsbAdapter } from './plan.js';
import { type Contents, sysfsFiles, sysfsFolders } from './sysfs.js';
import { encodeTable, readTable, type TableRecord } from './table.js';
import { deviceLinks, udevFiles, udevMessage } from './udev.js';
import { udevadmVariables } from './udevadm.js';

const DRIVERS_FILE = '/proc/tty/drivers';
const WRITABLE = /\/latency_timer$/;

/** Chromium and jSerialComm take a terminal for a serial port only if its driver is listed as one. */
function ttyDrivers(adapters: readonly UsbAdapter[]): string {
  let listed = '';
  try {
    listed = readFileSync(DRIVERS_FILE, 'utf8');
  } catch {
    // Some containers hide it.
  }
  const lastMinor = Math.max(511, ...adapters.map(({ minor }) => minor));
  const lines = [
    ['usbserial', '/dev/ttyUSB', MAJORS.usbSerial],
    ['acm', '/dev/ttyACM', MAJORS.acm],
  ] as const;
  const missing = lines.filter(([, name]) => !listed.includes(`${name} `));
  return (
    listed +
    missing.map(([driver, name, major]) => `${driver.padEnd(20)} ${name}   ${major} 0-${lastMinor} serial\n`).join('')
  );
}

class Overlay {
  private readonly records: TableRecord[] = [];
  /** The folders on the way to the entries. */
  private readonly folders = new Set<string>();
  /** The folders in whose listings entries show. */
  private readonly listed = new Set<string>();
  private readonly lockSuffix = `.vbus-${randomBytes(4).toString('hex')}`;

  constructor(private readonly root: string) {}

  addAdapter(adapter: UsbAdapter, eventsFolder: string): void {
    const node = `/dev/${adapter.name}`;
    mkdirSync(eventsFolder, { recursive: true });
    for (const action of ['add', 'remove'] as const)
      writeFileSync(join(eventsFolder, action), udevMessage(adapter, action));
    this.records.push(['adapter', adapter.link, node, `${adapter.major}:${adapter.minor}`, eventsFolder]);

    // The links of /dev/serial lead here.
    mkdirSync(join(this.root, 'dev'), { recursive: true });
    symlinkSync(adapter.link, join(this.root, node));
    this.addFoldersOf(node);
    for (const name of [node, ...adapter.otherNames.filter((other) => !other.startsWith('/dev/'))]) {
      const folder = dirname(resolve(name));
      this.records.push(['port', name, folder, adapter.link, 'owned']);
      this.listed.add(folder);
    }

    // The name is this run's own, so its lock must not bar a real port's user or another run.
    for (const name of new Set([node, ...adapter.otherNames].map((path) => basename(path))))
      this.records.push(['lock', `LCK..${name}`, '', this.lockSuffix, '']);

    const { device } = sysfsFolders(adapter);
    this.addTree(device, 'owned');
    for (const [name, contents] of Object.entries({ ...sysfsFiles(adapter), ...udevFiles(adapter) })) {
      if (this.write(name, contents) && !name.startsWith(`${device}/`)) this.addTree(name, 'owned');
    }
  }

  addFile(name: string, contents: Contents): void {
    if (this.write(name, contents)) this.addTree(name, '');
  }

  table(): TableRecord[] {
    const folders = [...this.folders].map(
      (name): TableRecord => ['folder', name, dirname(name), join(this.root, name), ''],
    );
    const identities = [...new Set([...this.folders, ...this.listed])].flatMap((name) =>
      [name, join(this.root, name)].flatMap((path): TableRecord[] => {
        try {
          const { dev, ino } = statSync(path, { bigint: true });
          return [['identity', name, String(dev), String(ino), '']];
        } catch {
          return [];
        }
      }),
    );
    return [...this.records, ...folders, ...identities];
  }

  private addTree(name: string, owned: 'owned' | ''): void {
    this.records.push(['tree', name, dirname(name), join(this.root, name), owned]);
    this.addFoldersOf(name);
  }

  private addFoldersOf(name: string): void {
    for (let folder = dirname(name); folder !== '/'; folder = dirname(folder)) this.folders.add(folder);
  }

  /** Returns false if the name is taken, as the link of two adapters with one serial number is. */
  private write(name: string, contents: Contents): boolean {
    const path = join(this.root, name);
    if (lstatSync(path, { throwIfNoEntry: false })) return false;
    mkdirSync(dirname(path), { recursive: true });
    if (typeof contents === 'object' && 'linkTo' in contents) {
      // Linux spells out the target's own name, and programs read it from the link.
      const way = relative(dirname(name), dirname(contents.linkTo));
      symlinkSync(join(way, relative(dirname(contents.linkTo), contents.linkTo)), path);
    } else {
      writeFileSync(path, contents, { mode: WRITABLE.test(name) ? 0o644 : 0o444 });
    }
    return true;
  }
}

/** Makes a USB adapter of each alias, and returns the variables that show them to a program with the library. */
export function adapterVariables(
  aliases: readonly Alias[],
  scratchFolder: string,
  env: NodeJS.ProcessEnv,
): NodeJS.ProcessEnv {
  // The library recognises its files by the paths that the kernel reports.
  const folder = join(realpathSync(scratchFolder), 'adapters');
  const adapters = planAdapters(aliases);
  const overlay = new Overlay(join(folder, 'root'));
  for (const adapter of adapters) overlay.addAdapter(adapter, join(folder, adapter.name));
  overlay.addFile(DRIVERS_FILE, ttyDrivers(adapters));
  const table = join(folder, 'table');
  writeFileSync(table, encodeTable([...overlay.table(), ...readTable(env.VBUS_ADAPTERS)]));
  return {
    VBUS_ADAPTERS: table,
    // libudev otherwise refuses a device whose files are not on sysfs.
    SYSTEMD_DEVICE_VERIFY_SYSFS: '0',
    ...udevadmVariables(adapters, folder, env),
  };
}

/** Every name that leads to a port, with the bus's link. */
export function deviceNames(aliases: readonly Alias[]): Alias[] {
  const names = planAdapters(aliases).flatMap((adapter) =>
    [`/dev/${adapter.name}`, ...deviceLinks(adapter), ...adapter.otherNames].map((name) => ({
      name,
      bus: adapter.bus,
      path: adapter.link,
    })),
  );
  return names.filter(({ name }, index) => names.findIndex((other) => other.name === name) === index);
}

/** The file that stands in for `latency_timer`, by the bus's link. */
export function latencyTimerFiles(table: string | undefined): Map<string, string> {
  const files = new Map<string, string>();
  let link = '';
  for (const [kind, name, folder, real] of readTable(table)) {
    if (kind === 'adapter') link = name;
    else if (kind === 'tree' && folder === '/sys/class/tty' && !files.has(link))
      files.set(link, join(real, 'device/latency_timer'));
  }
  return files;
}
