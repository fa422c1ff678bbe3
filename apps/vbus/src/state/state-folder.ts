import { closeSync, fsyncSync, lstatSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type DeviceSpec,
  decodeFile,
  type EepromContents,
  type EepromStore,
  parseValue,
  UsageError,
} from '@vbus/vdevice';
import * as z from 'zod';
import { errorCode, errorSummary } from '../ports/system-error.js';
import { readUserFile } from '../rig/read-file.js';
import { lockFolder } from './lock.js';

const STATE_VERSION = 1;
const MAX_STATE_BYTES = 1024 * 1024;

const versioned = z.object({ version: z.number() });
const stateFile = z.strictObject({
  version: z.literal(STATE_VERSION),
  model: z.string(),
  eeprom: z.record(z.string(), z.union([z.string(), z.number()], { error: 'expected text or a number' })),
});

const WRITE_FAILURES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it is over the limit on file size; raise `ulimit -f`',
  EROFS: 'the file system is read-only',
  EACCES: 'the folder is read-only for this user',
  EPERM: 'the folder is read-only for this user',
};

function parseState(text: string, device: DeviceSpec): EepromContents {
  const value: unknown = JSON.parse(text);
  const { version } = parseValue(versioned, value);
  if (version > STATE_VERSION)
    throw new Error(`it is of version ${version}, from a newer vbus; this one reads version ${STATE_VERSION}`);
  const { model, eeprom } = parseValue(stateFile, value);
  if (model !== device.model.name) throw new Error(`it is from a ${model}, and ${device.id} is a ${device.model.name}`);
  const flaw = device.model.checkEeprom?.(eeprom);
  if (flaw) throw new Error(flaw);
  return eeprom;
}

export function stateFileName({ id }: DeviceSpec): string {
  return `${id}.json`;
}

/** EEPROMs on disk: one JSON file for each device that has stored anything. */
export class StateFolder implements EepromStore {
  private readonly lock: number;

  constructor(private readonly folder: string) {
    let lock: number | undefined;
    try {
      mkdirSync(folder, { recursive: true });
      lock = lockFolder(folder);
    } catch (error) {
      throw new UsageError(`cannot keep state in ${folder}: ${errorSummary(error)}`);
    }
    if (lock === undefined)
      throw new UsageError(
        `the state folder ${folder} is in use by another vbus. Stop that one, or choose another --state`,
      );
    this.lock = lock;
  }

  load(device: DeviceSpec): EepromContents | undefined {
    const path = this.pathOf(device);
    if (!lstatSync(path, { throwIfNoEntry: false })) return undefined;
    const text = decodeFile(readUserFile(path, MAX_STATE_BYTES), path, MAX_STATE_BYTES);
    try {
      return parseState(text, device);
    } catch (error) {
      const reason = error instanceof SyntaxError ? `it is damaged (${errorSummary(error)})` : errorSummary(error);
      throw new UsageError(
        `cannot use ${path}: ${reason}. It is left as it is; mend it, or move it away to start blank`,
      );
    }
  }

  /** The new contents are complete on disk before they take the old ones' name. */
  save(device: DeviceSpec, eeprom: EepromContents): void {
    const path = this.pathOf(device);
    const draft = join(this.folder, `.${device.id}.draft`);
    const text = `${JSON.stringify({ version: STATE_VERSION, model: device.model.name, eeprom }, null, 2)}\n`;
    if (Buffer.byteLength(text) > MAX_STATE_BYTES) throw new Error(`it is over the limit of ${MAX_STATE_BYTES} bytes`);
    try {
      rmSync(draft, { force: true });
      const fd = openSync(draft, 'wx');
      try {
        writeFileSync(fd, text);
        fsyncSync(fd);
      } catch (error) {
        rmSync(draft);
        throw error;
      } finally {
        closeSync(fd);
      }
      renameSync(draft, path);
      if (process.platform !== 'win32') fsyncSync(this.lock);
    } catch (error) {
      throw new Error(`cannot write ${path}: ${WRITE_FAILURES[errorCode(error) ?? ''] ?? errorSummary(error)}`);
    }
  }

  close(): void {
    closeSync(this.lock);
  }

  private pathOf(device: DeviceSpec): string {
    return join(this.folder, stateFileName(device));
  }
}
