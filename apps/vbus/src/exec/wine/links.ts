/** The links in a prefix's `dosdevices`, through which Wine opens a COM port. */
import { lstatSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import { linkState } from '../../ports/pty/links.js';
import type { Alias } from '../aliases.js';

export const winePrefix = (): string => process.env.WINEPREFIX || join(homedir(), '.wine');

export interface ComLink extends Alias {
  link: string;
  /** Where the link led before. */
  earlier: string | undefined;
}

function currentTarget(link: string): string | undefined {
  return lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(link) : undefined;
}

export function takeLink(alias: Alias): ComLink {
  const link = join(winePrefix(), 'dosdevices', alias.name.toLowerCase());
  const earlier = currentTarget(link);
  if (earlier === undefined && linkState(link).kind !== 'absent') {
    throw new UsageError(`${link} is not a link. Move it, or choose another COM port`);
  }
  if (earlier !== undefined && earlier !== alias.path && linkState(earlier).kind === 'live') {
    throw new UsageError(`${link} leads to ${earlier}, which is in use. Choose another COM port`);
  }
  rmSync(link, { force: true });
  symlinkSync(alias.path, link);
  return { ...alias, link, earlier };
}

export function restoreLink({ link, path, earlier }: ComLink): void {
  if (currentTarget(link) !== path) return;
  rmSync(link);
  if (earlier !== undefined) symlinkSync(earlier, link);
}
