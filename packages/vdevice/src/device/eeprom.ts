// How the rig's `programs` and a state folder make one EEPROM. The folder wins, slot by slot.
import type { EepromContents } from '../board/board.js';

/** Stands in a state file for one of the rig's programs that the board has erased, so that it stays erased. */
const ERASED = '';

export function loaded(preset: EepromContents | undefined, stored: EepromContents | undefined): EepromContents {
  if (!preset) return stored ?? {};
  const entries = Object.entries({ ...preset, ...stored });
  return Object.fromEntries(entries.filter(([key, value]) => value !== ERASED || !Object.hasOwn(preset, key)));
}

export function toStore(preset: EepromContents | undefined, contents: EepromContents): EepromContents {
  return { ...Object.fromEntries(Object.keys(preset ?? {}).map((key) => [key, ERASED])), ...contents };
}
