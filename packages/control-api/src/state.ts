import { faultSchema } from '@vbus/vdevice';
import * as z from 'zod';
import type { Value } from './value.js';

const axisState = z
  .object({
    position: z.number().describe("The board's counter"),
    physical: z.number().describe('The carriage, in motor steps'),
    velocity: z.number().describe('Of the counter, per second'),
    moving: z.boolean(),
    jammed: z.boolean(),
    encoder: z.number(),
    lost: z.number().describe('Motor steps that the carriage has missed since the counter was last set'),
    inUnits: z
      .object({ unit: z.string(), physical: z.number(), velocity: z.number() })
      .optional()
      .describe('The carriage and its velocity per second, where the rig gives the axis a unit'),
  })
  .meta({ id: 'AxisState' });

export const deviceDetail = z.object({
  id: z.string(),
  model: z.string(),
  address: z.int().nullable(),
  bus: z.string(),
  powered: z.boolean(),
  ready: z.boolean(),
  error: z.string().optional().describe('The standing error, in words'),
  baudRate: z.number(),
  axes: z.array(axisState),
  inputs: z.record(z.string(), z.number()).describe('In volts, or counts'),
  driven: z.array(z.string()).describe('The inputs that the user drives, where the others follow the mechanism'),
  outputs: z.record(z.string(), z.number()),
  running: z
    .object({ text: z.string(), from: z.int(), to: z.int() })
    .optional()
    .describe('The running program. Its current command is text.slice(from, to)'),
  waitsFor: z.string().optional().describe('What the running program waits for, in words'),
});

export const boardMemory = z.object({
  id: z.string(),
  settings: z.record(z.string(), z.union([z.string(), z.number()])).optional(),
  programs: z.record(z.string(), z.string()).optional().describe('Stored programs by slot'),
});

export const deviceState = deviceDetail.extend(boardMemory.shape).meta({ id: 'DeviceState' });

export const deviceBrief = deviceDetail.pick({ id: true, powered: true, ready: true, error: true }).extend({
  moving: z.boolean(),
  trouble: z.enum(['jammed', 'stalled', 'lost steps']).optional().describe('Of any of its carriages'),
});

export const fault = z
  .object({ ...faultSchema.shape, id: z.int(), bus: z.string(), strikes: z.int().describe('How often it has struck') })
  .meta({ id: 'Fault' });

export const faultKind = z.object({
  kind: z.string(),
  summary: z.string(),
  keys: z.array(z.string()).describe('What it takes beside its target, probability, count, skip and match'),
});

export type AxisState = Value<typeof axisState>;
export type DeviceDetail = Value<typeof deviceDetail>;
export type BoardMemory = Value<typeof boardMemory>;
export type DeviceBrief = Value<typeof deviceBrief>;
export type Fault = Value<typeof fault>;
export type FaultKind = Value<typeof faultKind>;
