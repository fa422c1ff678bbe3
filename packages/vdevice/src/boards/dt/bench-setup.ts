// What a rig file's `baud` and `programs` mean to a DT board.
import { allows, type Dialect, describeOperand } from '@vbus/proto-allmotion';
import type { BoardModel } from '../../board/model.js';
import { slotKey } from './slots.js';

export function benchSetup({ title, commands, programSlots }: Dialect): Pick<BoardModel, 'checkBaudRate' | 'programs'> {
  const rates = commands.b?.operand;
  return {
    checkBaudRate: (baudRate) =>
      !rates || allows(rates, baudRate) ? undefined : `the ${title} takes ${describeOperand(rates)}, not ${baudRate}`,
    // A string that is sent to be stored ends in R, which the board does not keep.
    programs: { slots: programSlots, toEeprom: (slot, text) => ({ [slotKey(slot)]: text.replace(/R$/, '') }) },
  };
}
