// The keys of an axis in a rig file, and how they become an AxisSetup in steps.
import * as z from 'zod';
import type { AxisSetup, BoardModel, Hardware } from '../board/model.js';
import { sensorBand } from '../mechanism/sensor.js';
import { describePosition, toSteps } from '../mechanism/units.js';
import { adviceOnMarks } from '../text/numbers.js';
import { unknownName } from '../text/suggest.js';
import { choice, flag, fraction, isNone, number, omissible, plain, quantity, ratio, text, whole } from './fields.js';
import { type Report, shown } from './problems.js';

const MAX_STEPS = 2 ** 40;
const FULL_STEPS_PER_TURN = 200;
/** Room for a sensor to trip on one step and to clear on another. */
const MIN_PERIOD_STEPS = 2;

export const position = number(-MAX_STEPS, MAX_STEPS);
const positive = z.number().positive().max(1e12);

function nullForNone(value: unknown): unknown {
  return isNone(value) ? null : plain(value);
}

function whatIsWrongWithSensor(value: unknown): string {
  const advice = [value].flat().map(adviceOnMarks).find(Boolean);
  if (advice) return advice;
  if (Array.isArray(value)) return 'expected a band of two numbers, such as [0, 2000]';
  if (typeof value === 'number') return `expected at most 2^40 either way, got ${value}`;
  const isNearOpen = typeof value === 'string' && unknownName('', value, ['open']).endsWith('?');
  const hint = isNearOpen ? 'did you mean "open"?' : 'a sensor may also be a band such as [0, 2000], "open" or "none"';
  return `expected a number, got ${shown(value)}; ${hint}`;
}

const sensor = z.preprocess(
  nullForNone,
  z.union([z.number().min(-MAX_STEPS).max(MAX_STEPS), z.null(), z.literal('open'), z.tuple([position, position])], {
    error: ({ input }) => whatIsWrongWithSensor(input),
  }),
);

const motorSchema = z.strictObject({
  maxRpm: quantity(positive, { rpm: 1 }).optional().describe('The top speed'),
  maxRpmPerSecond: quantity(positive, { 'rpm/s': 1 })
    .optional()
    .describe('The steepest ramp at 100% current. It scales with the current'),
  minCurrent: quantity(z.number().min(0).max(100), { '%': 1 })
    .optional()
    .describe('The least current, in percent, at which the motor turns'),
});

export const axisSchema = z.strictObject({
  name: text(z.string().regex(/^(?=.*\S)\P{C}{1,32}$/u, { error: 'expected 1 to 32 characters on one line' }))
    .optional()
    .describe("Shown beside the axis's number"),
  unit: z
    .string()
    .regex(/^\s*[^\p{C}\s\d][^\p{C}\s]{0,15}\s*$/u, { error: 'expected one short word, such as mm or deg' })
    .optional()
    .describe('The unit of start, lower, upper, stops, backlash and period. It needs perTurn'),
  perTurn: z
    .preprocess(fraction, positive)
    .optional()
    .describe('How far one turn of the motor moves the carriage, in the unit'),
  microsteps: whole(1, 1024).optional().describe("The resolution in which this axis's steps are given"),
  start: position.optional().describe('Where the carriage sits at first'),
  lower: sensor
    .optional()
    .describe('The home or lower sensor is tripped at or below this, or in this band. null: none. open: unconnected'),
  upper: sensor
    .optional()
    .describe('The upper sensor is tripped at or above this, or in this band. null: none. open: unconnected'),
  stops: z
    .preprocess(nullForNone, z.tuple([position, position]).nullable())
    .optional()
    .describe('Hard stops, low and high'),
  sensors: choice(['active-high', 'active-low']).optional(),
  stepsPerCount: ratio(1e-6, 1e6).optional().describe('Motor steps per encoder count'),
  stepsPerTurn: whole(1, MAX_STEPS).optional().describe('Steps in a turn of the motor, and between index pulses'),
  motor: omissible(motorSchema).describe('What the motor can do with its load'),
  backlash: number(0, MAX_STEPS).optional().describe('Lost at each reversal'),
  reversed: flag.optional().describe('The motor is wired the other way round'),
  period: ratio(0, MAX_STEPS).optional().describe('A rotary axis: its sensors repeat after this distance'),
});

export const POSITION_KEYS = ['start', 'lower', 'upper', 'stops', 'backlash', 'period'];

/** Takes an axis's own unit off its lengths, as in `upper: 50 mm`. Any other unit stays, and is refused. */
export function withoutOwnUnit(axis: unknown): unknown {
  const unit = (axis as { unit?: unknown } | null | undefined)?.unit;
  if (typeof unit !== 'string') return axis;
  const suffix = unit.trim().toLowerCase();
  const bare = (value: unknown): unknown => {
    if (typeof value !== 'string' || !value.toLowerCase().endsWith(suffix)) return value;
    const amount = value.slice(0, value.length - suffix.length).trim();
    return typeof fraction(amount) === 'number' ? amount : value;
  };
  return Object.fromEntries(
    Object.entries(axis as object).map(([key, value]) => {
      if (key !== 'perTurn' && !POSITION_KEYS.includes(key)) return [key, value];
      return [key, Array.isArray(value) ? value.map(bare) : bare(value)];
    }),
  );
}

export type AxisDefinition = z.output<typeof axisSchema>;

/** One axis of a model, as it is when the rig says nothing of it. */
export interface UsualAxis {
  readonly model: BoardModel;
  readonly hardware: Hardware;
  readonly index: number;
  readonly setup: AxisSetup;
}

/** Whether the model's own `stepsPerTurn` is more than a placeholder. */
export function modelKnowsTurn({ axes, drives }: Hardware, index: number): boolean {
  return axes[index]?.stepsPerTurn !== undefined || drives?.[index]?.microsteps !== undefined;
}

function defined<Values extends object>(values: Values): { [Key in keyof Values]?: Exclude<Values[Key], undefined> } {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as never;
}

function resolveScale(given: AxisDefinition, usual: UsualAxis, report: Report): AxisSetup {
  const { model, hardware, index, setup } = usual;
  const drive = hardware.drives?.[index];
  const what = drive?.servo ? 'a servo' : `a ${model.name}`;
  if (given.microsteps !== undefined && drive?.microsteps === undefined)
    report(['microsteps'], `${what} has no microstep setting; leave this out, and give "stepsPerTurn"`);
  if (given.reversed && drive?.servo)
    report(['reversed'], 'a servo that is wired the other way round runs away from every position; leave this out');
  if (given.unit !== undefined && given.perTurn === undefined)
    report(['unit'], 'a unit needs "perTurn": how far one turn of the motor moves the carriage');
  if (given.perTurn !== undefined && given.unit === undefined)
    report(['perTurn'], 'this needs a "unit", such as "unit: mm"');
  if (given.unit !== undefined && given.stepsPerTurn === undefined && !modelKnowsTurn(hardware, index))
    report(['unit'], `${what} does not know how many steps make a turn; give "stepsPerTurn" too`);
  const microsteps = given.microsteps ?? (given.unit === undefined ? undefined : drive?.microsteps);
  // A ceiling in rpm goes by the pulses that the drive starts with, whatever the model's own `stepsPerTurn` is.
  const hasRpm = (given.motor?.maxRpm ?? given.motor?.maxRpmPerSecond) !== undefined;
  const resolution = microsteps ?? (hasRpm ? drive?.microsteps : undefined);
  const stepsPerTurn = given.stepsPerTurn ?? (resolution && FULL_STEPS_PER_TURN * resolution);
  return { ...setup, ...defined({ microsteps, stepsPerTurn, unit: given.unit?.trim(), perTurn: given.perTurn }) };
}

function resolvePositions(given: AxisDefinition, scale: AxisSetup, report: Report): Partial<AxisSetup> {
  const steps = (key: string, value: number): number => {
    const exact = toSteps(scale, value);
    if (given.unit === undefined && given.perTurn === undefined && key !== 'period' && !Number.isInteger(value))
      report([key], `expected a whole number, got ${value}; positions are in steps unless the axis has a "unit"`);
    if (Math.abs(exact) > MAX_STEPS) report([key], `${value} ${scale.unit} is more than 2^40 steps`);
    // A period that was rounded would drift from turn to turn.
    return key === 'period' ? exact : Math.round(exact) + 0;
  };
  const single = (key: 'start' | 'backlash' | 'period'): number | undefined => {
    const value = given[key];
    return value === undefined ? undefined : steps(key, value);
  };
  const sensorAt = (end: 'lower' | 'upper'): Partial<AxisSetup> => {
    const value = given[end];
    if (value === 'open') return { [end]: null, [`${end}Open`]: true };
    if (!Array.isArray(value)) return defined({ [end]: typeof value === 'number' ? steps(end, value) : value });
    if (value[0] > value[1]) report([end], 'the low end of a band must come first');
    const band = [steps(end, value[0]), steps(end, value[1])];
    return { [end]: band[end === 'lower' ? 1 : 0], [`${end}Band`]: band };
  };
  const stops = given.stops && ([steps('stops', given.stops[0]), steps('stops', given.stops[1])] as const);
  return {
    ...defined({ start: single('start'), backlash: single('backlash'), period: single('period'), stops }),
    ...sensorAt('lower'),
    ...sensorAt('upper'),
  };
}

function checkRotary(axis: AxisSetup, period: number, report: Report): void {
  if (period < MIN_PERIOD_STEPS) {
    report(['period'], `a period must be at least ${MIN_PERIOD_STEPS} steps, and this is ${period}`);
    return;
  }
  for (const end of ['lower', 'upper'] as const) {
    const band = sensorBand(axis, end);
    if (band && band.max - band.min > period - MIN_PERIOD_STEPS)
      report(
        [end],
        `the ${end} sensor would be tripped all the way round; give a band that is shorter than the period`,
      );
  }
}

function checkLayout(axis: AxisSetup, given: AxisDefinition, report: Report): void {
  const { start, lower, upper, stops, period } = axis;
  const place = (key: keyof AxisDefinition, steps: number): string =>
    describePosition(axis, steps) + (axis.unit && given[key] === undefined ? `, the default of ${steps} steps` : '');
  if (period !== undefined) checkRotary(axis, period, report);
  else if (lower !== null && upper !== null && lower >= upper && !axis.lowerBand && !axis.upperBand)
    report(
      ['upper'],
      `the upper sensor (${place('upper', upper)}) must be above the lower one (${place('lower', lower)})`,
    );
  if (stops && stops[0] >= stops[1]) report(['stops'], 'the low stop must come first');
  else if (stops && (start < stops[0] || start > stops[1]))
    report(['start'], `the carriage starts at ${place('start', start)}, outside its stops; set start between them`);
}

export function resolveAxis(given: AxisDefinition, usual: UsualAxis, report: Report): AxisSetup {
  const { name, sensors, stepsPerCount, motor, reversed } = given;
  const scale = resolveScale(given, usual, report);
  const axis: AxisSetup = {
    ...scale,
    ...defined({ name: name?.trim(), sensors, stepsPerCount, motor, reversed }),
    ...resolvePositions(given, scale, report),
  };
  checkLayout(axis, given, report);
  const objection = usual.model.checkAxis?.(axis);
  if (objection !== undefined) report([], objection);
  return axis;
}
