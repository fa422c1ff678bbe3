import * as z from 'zod';
import type { Value } from './value.js';

export const clock = z
  .object({
    mode: z.enum(['real', 'manual', 'auto']).describe('auto is shared with the program of `vbus exec --clock auto`'),
    speed: z.number().describe('Board time per unit of real time. Under auto it is a ceiling, and 1,000,000 is none'),
    nowMs: z.number().describe('Board time'),
  })
  .meta({ id: 'Clock' });

const axisSetup = z
  .object({
    start: z.number().describe('Where the carriage sits at first'),
    lower: z.number().nullable().describe('The lower sensor is tripped at or below this'),
    upper: z.number().nullable().describe('The upper sensor is tripped at or above this'),
    stops: z.tuple([z.number(), z.number()]).nullable(),
    sensors: z.enum(['active-high', 'active-low']),
    stepsPerCount: z.number(),
    stepsPerTurn: z.number(),
    name: z.string().optional(),
    unit: z.string().optional().describe('One turn of the motor is perTurn of this unit'),
    perTurn: z.number().optional(),
    microsteps: z.number().optional().describe('The resolution in which the steps are given'),
    motor: z.object({ maxRpm: z.number(), maxRpmPerSecond: z.number(), minCurrent: z.number() }).partial().optional(),
    backlash: z.number().optional(),
    reversed: z.boolean().optional(),
    period: z.number().optional().describe('The sensors repeat after this many steps'),
    lowerBand: z.tuple([z.number(), z.number()]).optional().describe('The lower sensor is tripped only within this'),
    upperBand: z.tuple([z.number(), z.number()]).optional().describe('The upper sensor is tripped only within this'),
    lowerOpen: z.boolean().optional().describe('Nothing is connected to the lower input'),
    upperOpen: z.boolean().optional().describe('Nothing is connected to the upper input'),
  })
  .meta({ id: 'AxisSetup', description: 'The mechanism of an axis, in motor steps' });

const input = z
  .object({
    name: z.string(),
    summary: z.string(),
    kind: z.enum(['digital', 'analog', 'count']),
    aliases: z.array(z.string()).optional(),
    high: z.number().optional().describe('What "high" means, and the top of the scale. Default: 3.3'),
    idle: z.number().optional().describe('What it reads while nothing drives it. Default: 0'),
    open: z.number().optional().describe('What it reads where the rig calls its sensor open. Default: high'),
    sensor: z.object({ axis: z.int(), end: z.enum(['lower', 'upper', 'either']) }).optional(),
    wiper: z.object({ axis: z.int(), fullScale: z.number() }).optional().describe('A potentiometer that an axis turns'),
  })
  .meta({ id: 'Input' });

const output = z
  .object({
    name: z.string(),
    summary: z.string(),
    unit: z.string().optional().describe('Absent for on/off'),
    fullDuty: z.number().optional().describe('For a duty cycle, the value at which it is steadily on'),
  })
  .meta({ id: 'Output' });

const device = z
  .object({
    id: z.string(),
    model: z.string(),
    title: z.string(),
    address: z.int().nullable(),
    options: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
    example: z.string().describe('A harmless command to try'),
    axes: z.array(axisSetup),
    inputs: z.array(input),
    outputs: z.array(output),
  })
  .meta({ id: 'Device', description: 'What a device is, which never changes while the rig runs' });

export const bus = z
  .object({
    name: z.string(),
    path: z.string().nullable().describe('The serial port. Null on a system with no pseudo-terminals'),
    tcp: z.int().optional(),
    rfc2217: z.int().optional(),
    link: z.string().optional(),
    serial: z.string().optional(),
    timing: z.enum(['frame', 'byte', 'instant']),
    halfDuplex: z.boolean(),
    baudRate: z.number().describe('The speed of its first board'),
    hasClient: z.boolean(),
    clientBaudRate: z.number().nullable().describe('Null where there is no client, or it has no speed'),
    plugged: z.boolean(),
  })
  .meta({ id: 'Bus' });

export const rig = z.object({ clock, buses: z.array(bus.extend({ devices: z.array(device) })) }).meta({ id: 'Rig' });

export type ClockView = Value<typeof clock>;
export type AxisSetup = Value<typeof axisSetup>;
export type InputSpec = Value<typeof input>;
export type OutputSpec = Value<typeof output>;
export type DeviceView = Value<typeof device>;
export type BusView = Value<typeof bus>;
export type RigView = Value<typeof rig>;
