// What a rig file's `baud` and `programs` mean to a DT board.
import { allows, type Dialect, describeOperand } from '@vbus/proto-allmotion';
import type { BoardModel } from '../../board/model.js';
import { slotKey } from './slots.js';

/** A program may be pasted as the string that stores it, such as `/1s0P100R`. The board keeps `P100` of that. */
function asStored(slot: number, text: string): string {
  return text.replace(new RegExp(`^(?:/.)?s${slot}(?!\\d)`), '').replace(/R$/, '');
}

export function benchSetup({ title, commands, programSlots }: Dialect): Pick<BoardModel, 'checkBaudRate' | 'programs'> {
  const rates = commands.b?.operand;
  return {
    checkBaudRate: (baudRate) =>
      !rates || allows(rates, baudRate) ? undefined : `the ${title} takes ${describeOperand(rates)}, not ${baudRate}`,
    programs: { slots: programSlots, toEeprom: (slot, text) => ({ [slotKey(slot)]: asStored(slot, text) }) },
  };
}
