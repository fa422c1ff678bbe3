import type { BoardModel } from '../../board/model.js';
import { checkAxis, checkBaudRate, hardware, OPTIONS } from './hardware.js';
import { gen2Panel } from './panel.js';
import { gen2Protocol } from './protocol.js';
import { checkEeprom, configOf, loadSetup } from './setup.js';
import { Shell } from './shell.js';

export const gen2: BoardModel = {
  name: 'gen2',
  title: 'Navitar second-generation lens controller',
  protocol: gen2Protocol,
  panel: gen2Panel,
  addresses: [],
  options: OPTIONS,
  hardware,
  powerUp: (context) => new Shell(context),
  homesTo: (axis, eeprom) => (configOf(loadSetup(eeprom), axis === 1 ? 1 : 2).farIsHome ? 'upper' : 'lower'),
  checkAxis,
  checkBaudRate,
  checkEeprom,
};
