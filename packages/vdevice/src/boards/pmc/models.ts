import { explainPmcReply, PMC_MODELS, PMC_REPLY_ENDINGS } from '@vbus/proto-pmc';
import type { BoardModel, Hardware, InputSpec } from '../../board/model.js';
import { benchSetup } from '../dt/bench-setup.js';
import { Boundary } from '../dt/boundary.js';
import { FOUR_AXES, POWER_UP_BAUD_RATE, pulledHigh, sensorInputs } from '../dt/hardware.js';
import { dtPanel } from '../dt/panel.js';
import { ADDRESSES, dtProtocol } from '../dt/protocol.js';
import { B3_VOCABULARY, B4_VOCABULARY } from './commands.js';
import { PmcFirmware, type PmcVariant } from './firmware.js';
import { checkPmcEeprom } from './saved.js';

/** A 1.8 degree motor at the default of 16 microsteps. */
const STEPS_PER_TURN = 3200;

function hardwareOf({ reportsFaults }: PmcVariant): Hardware {
  const faults = FOUR_AXES.map(
    (axis): InputSpec => ({
      name: `axis${axis}.fault`,
      summary: `Drive fault of axis ${axis}: 0 none, 1 motor not connected, 2 over current, 3 over temperature`,
      kind: 'count',
    }),
  );
  return {
    baudRate: POWER_UP_BAUD_RATE,
    axes: [...FOUR_AXES.map(() => ({ stepsPerTurn: STEPS_PER_TURN })), { stepsPerTurn: STEPS_PER_TURN, lower: null }],
    drives: [...FOUR_AXES, 5].map(() => ({ microsteps: 16 })),
    inputs: [
      ...FOUR_AXES.flatMap((axis) => sensorInputs(axis)),
      { name: 'adc1', summary: 'Analog input 1', kind: 'analog' },
      { name: 'adc2', summary: 'Analog input 2', kind: 'analog' },
      pulledHigh('estop', 'Global emergency stop, pulled high', 'digital'),
      pulledHigh('gpio', 'General input, pulled high', 'digital'),
      pulledHigh('fset', 'Factory reset when low, pulled high', 'digital'),
      ...(reportsFaults ? faults : []),
    ],
    outputs: [
      ...[1, 2].map((n) => ({
        name: `solenoid${n}`,
        summary: `Duty cycle of solenoid ${n}, negative in reverse`,
        unit: '%',
        fullDuty: 100,
      })),
      { name: 'leds', summary: 'On while n has the two LEDs enabled' },
    ],
  };
}

function pmcModel(variant: PmcVariant): BoardModel {
  const { dialect } = variant;
  return {
    name: dialect.model,
    title: `PUSIROBOT ${dialect.title}`,
    protocol: dtProtocol('pmc', dialect, explainPmcReply),
    panel: dtPanel(dialect, ['B', 'C', 'E']),
    addresses: ADDRESSES,
    options: {
      interface: {
        summary: 'The connector in use. Replies end in CR on RS-485, and in CR LF FF on USB',
        values: Object.keys(PMC_REPLY_ENDINGS),
        default: 'rs485',
      },
    },
    hardware: () => hardwareOf(variant),
    powerUp: (context) =>
      new PmcFirmware(
        new Boundary(context),
        variant,
        PMC_REPLY_ENDINGS[context.options.interface === 'usb' ? 'usb' : 'rs485'],
      ).boot(),
    ...benchSetup(dialect),
    checkEeprom: (contents) => checkPmcEeprom(dialect, contents),
  };
}

export const pmcModels: readonly BoardModel[] = [
  pmcModel({ dialect: PMC_MODELS.pmc005b3, vocabulary: B3_VOCABULARY, reportsFaults: false }),
  pmcModel({ dialect: PMC_MODELS.pmc005b4, vocabulary: B4_VOCABULARY, reportsFaults: true }),
];
