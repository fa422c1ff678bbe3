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

/** Says which of the rig's programs the folder has replaced, if any. */
export function overriddenNote(preset: EepromContents | undefined, contents: EepromContents): string | undefined {
  const keys = Object.keys(preset ?? {}).filter((key) => (contents[key] ?? ERASED) !== preset?.[key]);
  if (keys.length === 0) return undefined;
  return `takes ${keys.join(', ')} from the state folder, and not from the rig's "programs"; delete its state file to go by the rig`;
}
