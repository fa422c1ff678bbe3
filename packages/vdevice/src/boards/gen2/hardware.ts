import { MOTOR_TYPES, REGISTERS, SUBCLASSES } from '@vbus/proto-gen2';
import type { FirmwareContext } from '../../board/board.js';
import type { AxisSetup, BoardSetup, Hardware, InputSpec, OptionSpec } from '../../board/model.js';

export const LOWEST_SUPPLY_VOLTS = 20;
const BAUD_RATE = 38_400;
const HIGH_ABOVE_VOLTS = 1.65;

const motorOption = (motor: number): OptionSpec => ({
  summary: `What a two-phase controller finds on motor ${motor}. A faulty one has a shorted or open coil, and does not turn`,
  values: MOTOR_TYPES,
  default: 'am1524',
});

export const OPTIONS: Readonly<Record<string, OptionSpec>> = {
  interface: { summary: 'USB takes any baud rate, RS-232 only 38400', values: ['usb', 'rs232'], default: 'usb' },
  subclass: { summary: 'The kind of controller', values: Object.keys(SUBCLASSES), default: 'two-phase' },
  motor1: motorOption(1),
  motor2: motorOption(2),
  leds: { summary: 'How many lamps an LED controller drives', values: [1, 2], default: 1 },
};

const SUPPLY: InputSpec = { name: 'supply', summary: 'The 24 V rail', kind: 'analog', high: 24, idle: 24 };

const SENSORS = [1, 2].flatMap((axis) =>
  (['lower', 'upper'] as const).map(
    (end): InputSpec => ({
      name: `axis${axis}.${end}`,
      summary: `The ${end === 'lower' ? 'near' : 'far'} sensor of motor ${axis}. High is tripped`,
      kind: 'digital',
      sensor: { axis, end },
    }),
  ),
);

export function hardware(options: BoardSetup['options']): Hardware {
  const link = { baudRate: BAUD_RATE, ignoresBaudRate: options.interface === 'usb' };
  if (options.subclass === 'led') {
    const outputs = Array.from({ length: Number(options.leds) }, (_, index) => ({
      name: `led${index + 1}`,
      summary: `The brightness of lamp ${index + 1}`,
      unit: '%',
    }));
    return { ...link, axes: [], inputs: [SUPPLY], outputs };
  }
  // Position 0 and the far limit both lie one step inside their sensors.
  const travels = [REGISTERS.setup_limit_1.default, REGISTERS.setup_limit_2.default];
  const axes = travels.map((travel) => ({ start: 0, lower: -1, upper: travel + 1 }));
  return { ...link, axes, inputs: [...SENSORS, SUPPLY], outputs: [] };
}

export function checkAxis({ lower, upper, sensors, stepsPerCount }: AxisSetup): string | undefined {
  if (lower === null || upper === null)
    return 'a gen2 measures its travel between two sensors; give both lower and upper';
  if (upper - lower < 2) return 'a gen2 rests clear of both sensors; set them at least 2 steps apart';
  if (sensors !== 'active-high') return 'the sensors of a gen2 are active-high; leave "sensors" out';
  return stepsPerCount === 1 ? undefined : 'a gen2 counts in motor steps; leave "stepsPerCount" out';
}

export function checkBaudRate(baudRate: number, options: BoardSetup['options']): string | undefined {
  const isFixed = options.interface !== 'usb' && baudRate !== BAUD_RATE;
  return isFixed ? `the RS-232 port of a gen2 is fixed at ${BAUD_RATE}; leave this out` : undefined;
}

export function isHigh(context: FirmwareContext, digitalInput: string): boolean {
  return context.input(digitalInput) > HIGH_ABOVE_VOLTS;
}

export function isSupplyLow(context: FirmwareContext): boolean {
  return context.input(SUPPLY.name) < LOWEST_SUPPLY_VOLTS;
}
