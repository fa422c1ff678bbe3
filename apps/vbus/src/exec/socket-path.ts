import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** A Unix socket's whole path has at most 107 bytes. */
const MAX_BASE_BYTES = 80;

/** A place for a Unix socket that only this user can reach. */
export function claimSocketPath(): { path: string; remove(): void } {
  const base = resolve(tmpdir());
  const fits = Buffer.byteLength(base) <= MAX_BASE_BYTES && !base.includes('\n');
  const folder = mkdtempSync(join(fits ? base : '/tmp', 'vbus-socket-'));
  return { path: join(folder, 'socket'), remove: () => rmSync(folder, { recursive: true, force: true }) };
}
