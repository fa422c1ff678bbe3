import { ALLMOTION_MODELS, type Dialect, explainReply } from '@vbus/proto-allmotion';
import type { BoardModel, OptionSpec } from '../../board/model.js';
import { benchSetup } from '../dt/bench-setup.js';
import { Boundary } from '../dt/boundary.js';
import type { Firmware } from '../dt/firmware.js';
import { dtPanel } from '../dt/panel.js';
import { ADDRESSES, dtProtocol } from '../dt/protocol.js';
import { checkEntries, checkSlot } from '../dt/slots.js';
import { cardOf, DAUGHTER_CARDS } from './daughter-card.js';
import { Ez4AxisFirmware } from './ez4axis.js';
import { EzhrFirmware } from './ezhr.js';
import { EzQuadFirmware } from './ezquad.js';
import { ez4AxisHardware, ezhrHardware, ezQuadHardware } from './hardware.js';

const FAMILY_OPTIONS: Readonly<Record<string, OptionSpec>> = {
  potentiometer: {
    summary: 'Axis 1 turns a potentiometer on the input that N3 reads. Its reading is the carriage position in counts',
    values: [false, true],
    default: false,
  },
  trailingFF: {
    summary: 'Ends each DT reply with a further FF byte, as one EZ4AXIS client expects',
    values: [false, true],
    default: false,
  },
};

const EZHR_OPTIONS: Readonly<Record<string, OptionSpec>> = {
  daughterCard: {
    summary:
      'The card that is fitted. With stepper, dc-servo or logic there is an axis 2, with its sensors on the switches',
    values: Object.keys(DAUGHTER_CARDS),
    default: 'none',
  },
  sensorsOn: {
    summary: 'The inputs that the sensors of a board with one axis are wired to. an16384 reads the switches',
    values: ['optos', 'switches'],
    default: 'optos',
  },
  ...FAMILY_OPTIONS,
};

function allMotionModel(
  dialect: Dialect,
  options: BoardModel['options'],
  hardware: BoardModel['hardware'],
  create: (context: Boundary, dialect: Dialect) => Firmware,
): BoardModel {
  return {
    name: dialect.model,
    title: `AllMotion ${dialect.title}`,
    protocol: dtProtocol('allmotion', dialect, explainReply),
    panel: dtPanel(dialect, ['A', 'P', 'D']),
    addresses: ADDRESSES,
    options,
    hardware,
    powerUp: (context) => create(new Boundary(context), dialect).boot(),
    ...benchSetup(dialect),
    checkEeprom: (contents) => checkEntries(contents, (key, value) => checkSlot(dialect, key, value)),
  };
}

const createEzhr = (context: Boundary, dialect: Dialect): Firmware =>
  new EzhrFirmware(context, dialect, cardOf(context.options));

export const allMotionModels: readonly BoardModel[] = [
  allMotionModel(ALLMOTION_MODELS.ezhr17en, EZHR_OPTIONS, ezhrHardware, createEzhr),
  allMotionModel(ALLMOTION_MODELS.ezhr23enhc, EZHR_OPTIONS, ezhrHardware, createEzhr),
  allMotionModel(
    ALLMOTION_MODELS.ez4axis,
    FAMILY_OPTIONS,
    ez4AxisHardware,
    (context, dialect) => new Ez4AxisFirmware(context, dialect),
  ),
  allMotionModel(
    ALLMOTION_MODELS['ezquad-servo'],
    FAMILY_OPTIONS,
    ezQuadHardware,
    (context, dialect) => new EzQuadFirmware(context, dialect),
  ),
];
