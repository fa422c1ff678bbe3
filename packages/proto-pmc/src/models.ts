import { type Dialect, MAX_COMMAND_CHARACTERS } from '@vbus/proto-allmotion';
import { PMC005B3_COMMANDS, PMC005B4_COMMANDS } from './commands.js';

/** What follows the ETX of a reply, by the connector that the host uses. */
export const PMC_REPLY_ENDINGS = { rs485: '\r', usb: '\r\n\xff' } as const;

export type PmcInterface = keyof typeof PMC_REPLY_ENDINGS;

const FAMILY = {
  axisCount: 5,
  accelerationFactor: 400_000_000 / 65_536,
  programSlots: 16,
  // Only the length of the string limits a program, and a command has at least one character.
  maxStoredCommands: MAX_COMMAND_CHARACTERS,
  maxCharacters: MAX_COMMAND_CHARACTERS,
  whenTooLong: 'drop',
  oem: false,
  readsBackSettings: false,
  replyEnding: PMC_REPLY_ENDINGS.rs485,
} as const;

const pmc005b3: Dialect<typeof PMC005B3_COMMANDS> = {
  ...FAMILY,
  model: 'pmc005b3',
  title: 'PMC005B3',
  identity: 'PMC005B3 V1.0.41',
  commands: PMC005B3_COMMANDS,
};

const pmc005b4: Dialect<typeof PMC005B4_COMMANDS> = {
  ...FAMILY,
  model: 'pmc005b4',
  title: 'PMC005B4',
  identity: 'PMC005B4 V1.0.41',
  commands: PMC005B4_COMMANDS,
};

export const PMC_MODELS = { pmc005b3, pmc005b4 } as const;

export type PmcModel = keyof typeof PMC_MODELS;
