import type { MoveLimits } from '@vbus/core-motion';
import {
  type Config,
  checkCommand,
  decodeConfig,
  REGISTER_NAMES,
  REGISTERS,
  type RegisterName,
} from '@vbus/proto-gen2';
import type { EepromContents } from '../../board/board.js';

export type MotorNumber = 1 | 2;

/** The registers that `savesetup` keeps. */
export type SetupName = {
  [Name in RegisterName]: (typeof REGISTERS)[Name] extends { saved: true } ? Name : never;
}[RegisterName];

export type Setup = Record<SetupName, number>;

export function isSetupName(name: string): name is SetupName {
  return Object.hasOwn(REGISTERS, name) && 'saved' in REGISTERS[name as RegisterName];
}

/** What is missing from the EEPROM has its factory value. */
export function loadSetup(eeprom: EepromContents = {}): Setup {
  const entries = REGISTER_NAMES.filter(isSetupName).map((name) => [name, eeprom[name] ?? REGISTERS[name].default]);
  return Object.fromEntries(entries);
}

export function checkEeprom(contents: EepromContents): string | undefined {
  for (const [register, value] of Object.entries(contents)) {
    if (!isSetupName(register)) return `a Gen2 controller saves nothing called ${JSON.stringify(register)}`;
    if (typeof value !== 'number') return `${register} must be a number`;
    const refusal = checkCommand({ name: 'write', register, value });
    if (refusal) return refusal.reason;
  }
  return undefined;
}

export function limitsOf(setup: Setup, motor: MotorNumber): MoveLimits {
  const speed = setup[`setup_maxv_${motor}`];
  const startSpeed = Math.min(speed, setup[`setup_initv_${motor}`]);
  return { speed, startSpeed, stopSpeed: startSpeed, acceleration: 1000 * setup[`setup_accel_${motor}`] };
}

export function configOf(setup: Setup, motor: MotorNumber): Config {
  return decodeConfig(setup[`setup_config_${motor}`]);
}
