import { randomBytes } from 'node:crypto';
import { chmodSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

/** A Unix socket's whole path has at most 107 bytes. */
const MAX_BASE_BYTES = 60;

/** A place for a Unix socket that only this user can reach. */
export function claimSocketPath(): { path: string; remove(): void } {
  const base = resolve(tmpdir());
  const fits = Buffer.byteLength(base) <= MAX_BASE_BYTES && !base.includes('\n');
  const folder = mkdtempSync(join(fits ? base : '/tmp', 'vbus-socket-'));
  return { path: join(folder, 'socket'), remove: () => rmSync(folder, { recursive: true, force: true }) };
}

/**
 * Opens a bound socket to whoever is told the path that this returns, such as a program that changes its user.
 * Every user can read the name under which a socket was bound, so it gets another.
 */
export function shareBySecret(path: string): string {
  const secret = join(dirname(path), randomBytes(16).toString('base64url'));
  renameSync(path, secret);
  chmodSync(secret, 0o666);
  chmodSync(dirname(path), 0o711);
  return secret;
}
