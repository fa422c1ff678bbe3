import { allows, type Dialect } from '@vbus/proto-allmotion';
import type { EepromContents } from '../../board/board.js';
import type { Firmware } from '../dt/firmware.js';
import { checkEntries, checkSlot } from '../dt/slots.js';

const SAVED_PER_AXIS = ['L', 'm', 'j', 'f'] as const;
const SAVED_KEY = /^(?:axis[1-5]\.([Lmjf])|(b))$/;

/** `!` */
export function saveSettings(board: Firmware): void {
  const saved: Record<string, number> = { b: board.settings.get('b') };
  for (const { number, settings } of board.axes) {
    for (const name of SAVED_PER_AXIS) saved[`axis${number}.${name}`] = settings.find(name) ?? 0;
  }
  const { context } = board;
  const hasChanged = Object.entries(saved).some(([key, value]) => context.eeprom[key] !== value);
  if (hasChanged) context.writeEeprom({ ...context.eeprom, ...saved });
}

export function restoreSettings(board: Firmware): void {
  const { eeprom } = board.context;
  if (typeof eeprom.b !== 'number') return;
  board.settings.set('b', eeprom.b);
  board.context.baudRate = eeprom.b;
  for (const axis of board.axes) {
    for (const name of SAVED_PER_AXIS) {
      const value = eeprom[`axis${axis.number}.${name}`];
      if (typeof value === 'number') axis.set(name, value);
    }
  }
}

export function checkPmcEeprom(dialect: Dialect, contents: EepromContents): string | undefined {
  return checkEntries(contents, (key, value) => {
    const match = SAVED_KEY.exec(key);
    const operand = match && dialect.commands[match[1] ?? match[2] ?? '']?.operand;
    if (!operand) return checkSlot(dialect, key, value);
    return typeof value === 'number' && allows(operand, value) ? undefined : `${key} is out of range`;
  });
}
