import type { JournalPart } from '@vbus/vdevice/journal';
import * as z from 'zod';
import type { Value } from './value.js';

export const mark = z
  .object({ id: z.int(), label: z.string(), timeMs: z.number().describe('Board time') })
  .meta({ id: 'Mark', description: 'Where a test begins' });

/** Its inner form is the dashboard's own, so the description promises none of it. */
export const journalPart = z
  .looseObject({ untilMs: z.number().describe('The reader has everything up to this board time') })
  .describe("What is new in the journal, in a form that is the dashboard's own") as unknown as z.ZodType<JournalPart>;

const driveCommands = z
  .object({
    home: z.string().optional(),
    move: z.string(),
    forwards: z.string(),
    backwards: z.string(),
    stop: z.string(),
  })
  .describe('The commands for one axis. {n} stands for the number');

const settingMeaning = z.object({
  summary: z.string(),
  words: z.string().optional().describe('The unit of the value, or what the value stands for'),
  default: z.union([z.string(), z.number()]).optional(),
});

export const boardPanel = z.object({
  id: z.string(),
  drive: z.array(driveCommands),
  settings: z.record(z.string(), settingMeaning),
  thresholds: z.record(z.string(), z.number()).describe('The volts above which the board reads each input as high'),
});

export type BoardPanel = Value<typeof boardPanel>;
export type DriveCommands = Value<typeof driveCommands>;
