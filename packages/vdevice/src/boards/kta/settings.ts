import type { StepRamp } from '@vbus/core-motion';
import { AXES_PER_CARD, COMMANDS, type Parameter, requestedBaudRate } from '@vbus/proto-kta';
import type { EepromContents } from '../../board/board.js';

export interface AxisSettings extends StepRamp {
  readonly position: number;
}

/** All that `SAVE` keeps. */
export interface Settings {
  /** The parameter of `BAUD`. */
  readonly baud: number;
  /** The parameter of `OPTN`. */
  readonly options: number;
  readonly axes: readonly AxisSettings[];
}

/** The command that sets each part of an axis's settings. The EEPROM's keys are these names. */
const AXIS_COMMANDS = { startHz: 'ACCS', incrementHz: 'ACCI', topHz: 'ACCF', position: 'POSN' } as const;

type SavedName = 'BAUD' | 'OPTN' | (typeof AXIS_COMMANDS)[keyof typeof AXIS_COMMANDS];

const AXIS_NUMBERS = Array.from({ length: AXES_PER_CARD }, (_, index) => index + 1);
const keyOf = (name: SavedName, axis?: number): string => (axis ? `axis${axis}.${name}` : name);

const PARAMETERS = new Map<string, Parameter>([
  ...(['BAUD', 'OPTN'] as const).map((name) => [name, COMMANDS[name].parameters[0]] as const),
  ...AXIS_NUMBERS.flatMap((axis) =>
    Object.values(AXIS_COMMANDS).map((name) => [keyOf(name, axis), COMMANDS[name].parameters[0]] as const),
  ),
]);

/** What is missing from the EEPROM has its default. */
export function loadSettings(eeprom: EepromContents): Settings {
  const read = (name: SavedName, axis?: number): number =>
    Number(eeprom[keyOf(name, axis)] ?? COMMANDS[name].parameters[0].default);
  return {
    baud: read('BAUD'),
    options: read('OPTN'),
    axes: AXIS_NUMBERS.map((axis) => ({
      startHz: read('ACCS', axis),
      incrementHz: read('ACCI', axis),
      topHz: read('ACCF', axis),
      position: read('POSN', axis),
    })),
  };
}

export function toEeprom({ baud, options, axes }: Settings): EepromContents {
  const contents: Record<string, number> = { BAUD: baud, OPTN: options };
  for (const [index, axis] of axes.entries()) {
    for (const [part, name] of Object.entries(AXIS_COMMANDS)) {
      contents[keyOf(name, index + 1)] = axis[part as keyof AxisSettings];
    }
  }
  return contents;
}

export function checkEeprom(contents: EepromContents): string | undefined {
  for (const [key, value] of Object.entries(contents)) {
    const parameter = PARAMETERS.get(key);
    if (!parameter) return `a KTA-290 saves nothing called ${JSON.stringify(key)}`;
    const { min, max } = parameter;
    const isValid = typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max;
    if (!isValid) return `${key} must be a whole number from ${min} to ${max}`;
  }
  return undefined;
}

export function checkBaudRate(baudRate: number): string | undefined {
  const { max } = COMMANDS.BAUD.parameters[0];
  const meant = requestedBaudRate(baudRate);
  if (meant !== baudRate) return `give the rate itself, ${meant}, and not its shortcut`;
  return baudRate > max ? `a KTA-290 takes up to ${max}, not ${baudRate}` : undefined;
}
