// The keys of a device that say how its board is set up on the bench: baud, programs and inputs.
import * as z from 'zod';
import type { EepromContents } from '../board/board.js';
import type { BoardModel, BoardSetup, Hardware } from '../board/model.js';
import { findInput } from '../device/inputs.js';
import { messageOf } from '../errors.js';
import { inputDrive, omissible, whole } from './fields.js';
import { check, MAX_UNKNOWN_KEYS, type Report } from './problems.js';
import type { DeviceDefinition } from './schema.js';

export const benchSchema = z.object({
  baud: whole(1, 100_000_000).optional().describe('The rate after every power-up, unless the board has saved another'),
  programs: omissible(z.record(z.string(), z.string().max(4096))).describe('Stored programs by slot'),
  inputs: omissible(z.record(z.string(), inputDrive)).describe('Inputs that are driven from the start'),
});

export const BENCH_KEYS = Object.keys(benchSchema.shape);
export type BenchKeys = z.output<typeof benchSchema>;

/** A model's own option of the same name takes a key for itself. */
export function readBenchKeys(device: DeviceDefinition, { options = {} }: BoardModel, report: Report): BenchKeys {
  const keys = BENCH_KEYS.filter((key) => device[key] !== undefined && !Object.hasOwn(options, key));
  if (keys.length === 0) return {};
  const result = check(benchSchema, Object.fromEntries(keys.map((key) => [key, device[key]])));
  for (const { path, message } of result.problems ?? []) {
    // Between braces, YAML reads what follows a comma as another key.
    const isCutUp = path[0] === 'programs' && path.length > 1 && message.endsWith('got nothing');
    report(path, isCutUp ? `${message}; put a program that holds commas in quotes` : message);
  }
  return result.problems ? {} : result.data;
}

export function withBaudRate(
  { baud }: BenchKeys,
  model: BoardModel,
  { options, hardware }: Pick<BoardSetup, 'options'> & { readonly hardware: Hardware },
  report: Report,
): Hardware {
  if (baud === undefined) return hardware;
  const objection = model.checkBaudRate?.(baud, options);
  if (objection !== undefined) report(['baud'], objection);
  return { ...hardware, baudRate: baud };
}

export function eepromOf({ programs }: BenchKeys, model: BoardModel, report: Report): EepromContents | undefined {
  if (!programs) return undefined;
  const store = model.programs;
  if (!store) {
    report(['programs'], `a ${model.name} stores no programs; leave this out`);
    return undefined;
  }
  const entries = Object.entries(programs).map(([key, text]) => {
    const slot = /^\d+$/.test(key) ? Number(key) : Number.NaN;
    const entry = store.toEeprom(slot, text.trim());
    const objection =
      slot < store.slots ? model.checkEeprom?.(entry) : `the slots of the ${model.name} are 0 to ${store.slots - 1}`;
    if (objection !== undefined) report(['programs', key], objection);
    return entry;
  });
  return Object.fromEntries(entries.flatMap((entry) => Object.entries(entry)));
}

export function checkInputs({ inputs = {} }: BenchKeys, hardware: Hardware, report: Report): void {
  const names = new Map<string, string>();
  for (const name of Object.keys(inputs).slice(0, hardware.inputs.length + MAX_UNKNOWN_KEYS)) {
    try {
      const pin = findInput(hardware.inputs, name).name;
      if (names.has(pin)) report(['inputs', name], `this is the same input as ${names.get(pin)}; give it once`);
      names.set(pin, name);
    } catch (error) {
      report(['inputs', name], messageOf(error));
    }
  }
}
