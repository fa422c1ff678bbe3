import type { BoardModel } from '../../board/model.js';
import { checkAxis, hardware, OPTIONS } from './hardware.js';
import { gen2Panel } from './panel.js';
import { gen2Protocol } from './protocol.js';
import { checkEeprom } from './setup.js';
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
  checkAxis,
  checkEeprom,
};
