import { AXES_PER_CARD, CARD_ADDRESSES, COMMANDS } from '@vbus/proto-kta';
import type { BoardModel } from '../../board/model.js';
import { Firmware } from './firmware.js';
import { ktaPanel } from './panel.js';
import { inputs, OUTPUTS } from './pins.js';
import { ktaProtocol } from './protocol.js';
import { checkBaudRate, checkEeprom } from './settings.js';

export const kta290: BoardModel = {
  name: 'kta290',
  title: 'Ocean Controls KTA-290',
  protocol: ktaProtocol,
  panel: ktaPanel,
  addresses: CARD_ADDRESSES,
  options: {
    recovery: {
      summary: 'DIP switch 4: start at 57600 baud with checksum mode off, whatever is saved',
      values: [false, true],
      default: false,
    },
  },
  hardware: ({ recovery }) => ({
    baudRate: COMMANDS.BAUD.parameters[0].default,
    axes: Array.from({ length: AXES_PER_CARD }, () => ({ lower: null })),
    inputs: inputs(recovery === true),
    outputs: OUTPUTS,
  }),
  powerUp: (context) => new Firmware(context),
  checkBaudRate,
  checkEeprom,
};
