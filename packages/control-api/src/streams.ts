import * as z from 'zod';
import { boardPanel, journalPart } from './journal.js';
import { bus, clock } from './rig.js';
import { boardMemory, deviceBrief, deviceDetail, fault } from './state.js';
import type { Value } from './value.js';

const place = { timeMs: z.number().describe('Board time'), bus: z.string(), device: z.string().optional() };

const traffic = z
  .object({
    ...place,
    from: z.enum(['host', 'board']),
    bytes: z.string().describe('With the escapes of transcripts'),
    meaning: z.string().optional().describe('Absent for part of a frame, and for bytes that mean nothing'),
  })
  .meta({ id: 'Traffic' });

const note = z
  .object({
    id: z.int().describe('Greater than that of every earlier note. A repeat gives its note a new one'),
    kind: z.string().describe('A stable name, such as command-ignored'),
    level: z.enum(['error', 'warning', 'info']),
    count: z.int().describe('How often it has happened'),
    ...place,
    text: z.string(),
  })
  .meta({ id: 'Note', description: 'Why something was ignored, refused or lost' });

/** The events of `/api/events`. */
export const streamEvents = z.object({
  traffic,
  note,
  dropped: z.object({ count: z.int().describe('Events that a slow reader missed') }),
});

const logEntry = z.discriminatedUnion('type', [
  traffic.extend({ type: z.literal('traffic') }),
  note.extend({ type: z.literal('note') }),
  z.object({ type: z.literal('reset'), timeMs: place.timeMs }),
]);

const historyRow = z
  .array(z.number())
  .describe('Board time, then counter, carriage and velocity of each axis. A time alone marks a gap');

const pathPoint = z
  .tuple([z.number(), z.number(), z.enum(['down', 'up', 'jump'])])
  .describe('The two carriages, and how they came here: with the pen down, with it up, or by no path at all');

const droppedMs = z.number().describe('Board time whose motion a slow reader missed');
const behind = z.boolean().describe('Rows of the past are still to come. Otherwise the last row holds until now');
const axisName = z.object({ device: z.string(), axis: z.int() });

const frame = z
  .object({
    clock,
    buses: z.array(bus).optional(),
    devices: z.array(deviceBrief).optional(),
    faults: z.array(fault).optional(),
    detail: deviceDetail.optional(),
    memory: boardMemory.optional(),
    history: z.object({ device: z.string(), rows: z.array(historyRow), droppedMs, behind }).optional(),
    path: z.object({ x: axisName, y: axisName, points: z.array(pathPoint), droppedMs }).optional(),
    log: z.object({ entries: z.array(logEntry), dropped: z.int() }).optional(),
    panel: boardPanel.optional(),
    journal: journalPart.optional(),
    transcriptHeaders: z.record(z.string(), z.string()).optional().describe('By bus, each once'),
  })
  .meta({ id: 'Frame', description: 'The clock, and what has changed since the last frame' });

/** The events of `/api/watch`. */
export const watchEvents = z.object({
  opened: z.object({ id: z.string().describe('For PUT /api/watch/{id}') }),
  frame,
});

export type StreamEvents = Value<typeof streamEvents>;
export type WatchEvents = Value<typeof watchEvents>;
export type LogEntry = Value<typeof logEntry>;
export type HistoryRow = Value<typeof historyRow>;
export type PathPoint = Value<typeof pathPoint>;
export type Frame = Value<typeof frame>;
