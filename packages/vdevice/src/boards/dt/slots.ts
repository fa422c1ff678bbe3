import { type Dialect, quote } from '@vbus/proto-allmotion';
import type { EepromContents } from '../../board/board.js';
import { compile, EMPTY_PROGRAM, type Program } from './program.js';

const SLOT_KEY = /^program(0|[1-9]\d?)$/;

/** The EEPROM key of a stored program. */
export function slotKey(slot: number): string {
  return `program${slot}`;
}

export function programIn(dialect: Dialect, eeprom: EepromContents, slot: number): Program {
  const text = eeprom[slotKey(slot)];
  const compiled = typeof text === 'string' ? compile(dialect, text) : undefined;
  return compiled?.kind === 'program' ? compiled : EMPTY_PROGRAM;
}

/** The stored programs by slot. */
export function storedPrograms(eeprom: EepromContents): Record<string, string> {
  const programs: Record<string, string> = {};
  for (const [key, text] of Object.entries(eeprom)) {
    const slot = SLOT_KEY.exec(key)?.[1];
    if (slot !== undefined && text !== '') programs[slot] = `${text}`;
  }
  return programs;
}

/** Says what is wrong with one EEPROM entry that should be a stored program, if anything is. */
export function checkSlot(dialect: Dialect, key: string, text: string | number): string | undefined {
  const slot = Number(SLOT_KEY.exec(key)?.[1]);
  if (!(slot < dialect.programSlots)) return `the ${dialect.title} stores nothing called ${quote(key)}`;
  if (typeof text !== 'string') return `${key} is not a command string`;
  if (text.length > dialect.maxCharacters) return `${key} is longer than ${dialect.maxCharacters} characters`;
  const compiled = compile(dialect, text);
  if (compiled.kind === 'immediate') return `${key} holds ${compiled.command.name}, which cannot be stored`;
  return compiled.kind === 'invalid' ? `${key} cannot run: ${compiled.reason}` : undefined;
}

export function checkEntries(
  contents: EepromContents,
  check: (key: string, value: string | number) => string | undefined,
): string | undefined {
  return Object.entries(contents)
    .map(([key, value]) => check(key, value))
    .find((problem) => problem !== undefined);
}
