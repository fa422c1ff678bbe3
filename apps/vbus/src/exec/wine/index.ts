import { type FSWatcher, mkdirSync, mkdtempSync, rmSync, watch, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { linkState } from '../../ports/pty/links.js';
import { usbIdentity } from '../adapters/identity.js';
import type { Alias } from '../aliases.js';
import { dosDeviceProgram } from './dos-device.js';
import { type ComLink, restoreLink, takeLink, winePrefix } from './links.js';
import { type ComPort, registryFile } from './registry.js';
import { WineShell, wineCommand } from './shell.js';

const MAX_UNDO_MS = 10_000;

interface Listing {
  /** The bus's link. */
  readonly path: string;
  /** The commands that put the port into Windows's lists, and take it out. */
  readonly add: readonly string[];
  readonly remove: readonly string[];
  isListed: boolean;
}

function comPortOf(link: ComLink, before: readonly ComLink[]): ComPort {
  const identityOf = ({ bus, usb }: Alias): ComPort['usb'] => usbIdentity(bus, usb);
  const usb = identityOf(link);
  const twins = before.map(identityOf).filter(({ serial }) => serial === usb.serial);
  const device = link.earlier?.startsWith('/dev/') ? undefined : `\\Device\\vbus${link.name}`;
  return { name: link.name, usb, twinCount: twins.length, device };
}

/** Writes what changes the lists into a folder in C:\windows\temp. */
function prepareListing(path: string, port: ComPort, folder: string): Listing {
  const commands = (action: 'add' | 'remove'): string[] => {
    const put = (extension: string, contents: Buffer): string => {
      const file = `${action}-${port.name}.${extension}`;
      writeFileSync(join(folder, file), contents);
      return `C:\\windows\\temp\\${basename(folder)}\\${file}`;
    };
    const program = port.device ? [put('exe', dosDeviceProgram(action, port.name, port.device))] : [];
    return [`reg import ${put('reg', registryFile(action, port))}`, ...program];
  };
  return { path, add: commands('add'), remove: commands('remove'), isListed: false };
}

/** Gives the Wine prefix these COM ports, and keeps its lists in step with unplugs. The returned function undoes it. */
export async function addComPorts(aliases: readonly Alias[], signal: AbortSignal): Promise<() => Promise<void>> {
  const shell = new WineShell();
  const taken: ComLink[] = [];
  const listings: Listing[] = [];
  const watchers: FSWatcher[] = [];
  let folder: string | undefined;
  let changes: Promise<string | undefined> = Promise.resolve(undefined);

  /** Resolves to what went wrong, if anything. */
  const list = (isWanted: (listing: Listing) => boolean, until: AbortSignal): Promise<string | undefined> => {
    changes = changes.then(async () => {
      let problem: string | undefined;
      for (const listing of listings) {
        if (problem || listing.isListed === isWanted(listing)) continue;
        listing.isListed = !listing.isListed;
        problem = await shell.run(listing.isListed ? listing.add : listing.remove, until);
      }
      return problem;
    });
    return changes;
  };
  const listPlugged = (): Promise<string | undefined> => list(({ path }) => linkState(path).kind === 'live', signal);
  const check = (problem: string | undefined): void => {
    if (problem) throw new Error(`--wine cannot run ${wineCommand()}: ${problem}. Install Wine, or set WINE`);
  };
  const undo = async (): Promise<void> => {
    for (const watcher of watchers) watcher.close();
    taken.forEach(restoreLink);
    await list(() => false, AbortSignal.timeout(MAX_UNDO_MS));
    shell.close();
    if (folder) rmSync(folder, { recursive: true, force: true });
  };

  try {
    check(await shell.run([], signal));
    const temporary = join(winePrefix(), 'dosdevices/c:/windows/temp');
    mkdirSync(temporary, { recursive: true });
    folder = mkdtempSync(join(temporary, 'vbus-'));
    for (const alias of aliases) {
      const link = takeLink(alias);
      const port = comPortOf(link, taken);
      taken.push(link);
      listings.push(prepareListing(link.path, port, folder));
    }
    for (const links of new Set(aliases.map(({ path }) => dirname(path))))
      watchers.push(watch(links, listPlugged).on('error', () => undefined));
    check(await listPlugged());
    return undo;
  } catch (error) {
    await undo();
    throw error;
  }
}
