import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import { errorCode, errorSummary } from '../ports/system-error.js';

/** How other vbus commands find a running rig. It holds the token, so only its owner may read it. */
export interface RunFile {
  readonly version: 1;
  readonly pid: number;
  readonly control: string;
  readonly token: string;
}

// No bus's name starts with a dot, so these cannot clash with a link.
const RUN_FILE = /^\.run-\d+\.json$/;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

function readRunFile(path: string): RunFile[] {
  try {
    const file: RunFile = JSON.parse(readFileSync(path, 'utf8'));
    if (file.version !== 1 || !/^http:\/\/127\.0\.0\.1:\d+$/.test(file.control)) return [];
    if (isAlive(file.pid)) return [file];
    rmSync(path);
  } catch {
    // It is another user's, or its rig is just starting or ending.
  }
  return [];
}

/** The run files in a folder. Those of killed rigs are cleared away. */
export function readRunFiles(dir: string): RunFile[] {
  try {
    return readdirSync(dir).flatMap((name) => (RUN_FILE.test(name) ? readRunFile(join(dir, name)) : []));
  } catch {
    return [];
  }
}

/** Returns the function that removes it. */
export function writeRunFile(dir: string, control: string, token: string): () => void {
  readRunFiles(dir);
  const path = join(dir, `.run-${new URL(control).port}.json`);
  const file: RunFile = { version: 1, pid: process.pid, control, token };
  try {
    rmSync(path, { force: true });
    writeFileSync(path, `${JSON.stringify(file)}\n`, { mode: 0o600, flag: 'wx' });
  } catch (error) {
    throw new UsageError(`cannot write in ${dir}: ${errorSummary(error)}. Choose another --dir`);
  }
  return () => rmSync(path, { force: true });
}
