import * as z from 'zod';
import { choice, inputDrive, milliseconds, name, quantity, text, whole } from '../rig/fields.js';

/** Each kind of fault, with the keys that it takes beside its target and trigger. */
export const FAULT_KINDS = {
  'lost-command': { summary: 'A command never reaches the board', keys: [] },
  'lost-reply': { summary: 'A reply never reaches the host', keys: [] },
  'corrupt-command': { summary: 'One bit of a command flips', keys: [] },
  'corrupt-reply': { summary: 'One bit of a reply flips', keys: [] },
  noise: { summary: 'One to three stray bytes come before a reply, as at line turnaround', keys: [] },
  delay: { summary: 'A reply comes late, by delayMs (100)', keys: ['delayMs'] },
  split: { summary: 'A reply comes in parts of one to four bytes, delayMs (5) apart', keys: ['delayMs'] },
  echo: { summary: 'The adapter sends the host its own bytes back', keys: [] },
  unplug: { summary: 'The USB adapter is unplugged', keys: ['delayMs', 'durationMs'] },
  'power-loss': { summary: 'The board, or every board of the bus, loses power', keys: ['delayMs', 'durationMs'] },
  'stuck-sensor': {
    summary: 'An input stays at value, or else as it reads now',
    keys: ['delayMs', 'durationMs', 'input', 'value'],
  },
  jam: { summary: 'The carriage of an axis (1) is held still', keys: ['delayMs', 'durationMs', 'axis'] },
} as const satisfies Record<string, { summary: string; keys: readonly string[] }>;

export type FaultKind = keyof typeof FAULT_KINDS;

export const MAX_FAULTS_PER_BUS = 256;
const DAY_MS = 86_400_000;

export const faultSchema = z.strictObject({
  kind: choice(Object.keys(FAULT_KINDS) as FaultKind[]),
  bus: name.optional().describe('The bus. It may be left out with a device, or where the rig has one bus'),
  device: name.optional().describe('One board. Default: every board of the bus'),
  probability: quantity(z.number().min(0).max(1), { '%': 0.01 })
    .optional()
    .describe('The chance that a frame sets it off. Default: 1'),
  count: whole(1, 1e9).optional().describe('It ends after this many times. Default: never'),
  skip: whole(0, 1e9).optional().describe('It lets this many matching frames pass first. Default: 0'),
  match: text(z.string().min(1).max(256)).optional().describe('Only for commands that contain this text'),
  delayMs: milliseconds(DAY_MS)
    .optional()
    .describe('The delay or the gap; for a lasting fault, the time until it begins'),
  durationMs: milliseconds(DAY_MS).optional().describe('How long a lasting fault lasts. Default: until it is cleared'),
  input: z.string().max(64).optional(),
  value: inputDrive.optional(),
  axis: whole(1, 64).optional(),
});

export type FaultSpec = z.output<typeof faultSchema>;

export interface Fault extends FaultSpec {
  readonly id: number;
  readonly bus: string;
  /** How often it has struck. */
  readonly strikes: number;
}

/** A lasting fault is a state of the world. The others each act on one frame. */
export function isLasting(kind: FaultKind): boolean {
  return (FAULT_KINDS[kind].keys as readonly string[]).includes('durationMs');
}
