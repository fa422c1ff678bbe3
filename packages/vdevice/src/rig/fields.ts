import * as z from 'zod';
import {
  adviceOnMarks,
  readDurationMs,
  readNumber,
  readQuantity,
  twoReadings,
  type Units,
  VOLTS,
} from '../text/numbers.js';

const TRUE_WORDS: readonly unknown[] = ['yes', 'y', 'on', 1];
const FALSE_WORDS: readonly unknown[] = ['no', 'n', 'off', 0];
const NONE_WORDS: readonly unknown[] = [null, false, '', 'none', 'no', 'off'];

/** What a typed value means, whatever its quotes and letter case. */
export function plain(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const text = value.trim().toLowerCase();
  if (text === 'true' || text === 'false') return text === 'true';
  return text === 'null' ? null : (readNumber(text) ?? text);
}

/** The same, where `yes` and `off` and their like are true and false. */
export function truth(value: unknown): unknown {
  const word = plain(value);
  return TRUE_WORDS.includes(word) || (FALSE_WORDS.includes(word) ? false : word);
}

/** Whether a value says that there is no such thing. */
export function isNone(value: unknown): boolean {
  return NONE_WORDS.includes(plain(value));
}

/** A key that may be left out, left empty or given as `none`. */
export function omissible<Schema extends z.ZodType>(
  schema: Schema,
): z.ZodOptional<z.ZodPreprocess<z.ZodOptional<Schema>>> {
  return z.preprocess((value) => (isNone(value) ? undefined : value), schema.optional()).optional();
}

/** What a typed value means, where it may have one of these units after it. */
function inUnits(units: Units): (value: unknown) => unknown {
  return (value) => (typeof value === 'string' ? readQuantity(value, units) : undefined) ?? plain(value);
}

/** A number that may have its unit after it, as in `15%`. */
export function quantity(schema: z.ZodNumber, units: Units): z.ZodPreprocess<z.ZodNumber> {
  return z.preprocess(inUnits(units), schema);
}

/** Milliseconds, or a duration with its unit. */
export function milliseconds(max: number): z.ZodPreprocess<z.ZodNumber> {
  const read = (value: unknown): unknown =>
    (typeof value === 'string' ? readDurationMs(value) : undefined) ?? plain(value);
  return z.preprocess(read, z.number().min(0).max(max));
}

function lenient<Schema extends z.ZodType>(schema: Schema): z.ZodPreprocess<Schema> {
  return z.preprocess(plain, schema);
}

export function number(min: number, max: number): z.ZodPreprocess<z.ZodNumber> {
  return lenient(z.number().min(min).max(max));
}

/** What a typed value means, where it may also be a fraction, such as `51200/4000` or `25.4/20`. */
export function fraction(value: unknown): unknown {
  const [, above, below] = (typeof value === 'string' && /^(\d+(?:\.\d+)?) ?\/ ?(\d+(?:\.\d+)?)$/.exec(value)) || [];
  return above === undefined ? plain(value) : Number(above) / Number(below);
}

export function ratio(min: number, max: number): z.ZodPreprocess<z.ZodNumber> {
  return z.preprocess(fraction, z.number().min(min).max(max));
}

export function whole(min: number, max: number): z.ZodPreprocess<z.ZodNumber> {
  return z.preprocess((value, context) => {
    const message = twoReadings(value);
    // Where the thousands would be out of range, there is no doubt.
    if (message && Math.abs(Number(plain(value))) * 1000 <= max)
      context.addIssue({ code: 'custom', message, input: value });
    return plain(value);
  }, z.number().int().min(min).max(max));
}

export function choice<const Name extends string>(
  names: readonly Name[],
): z.ZodPreprocess<z.ZodEnum<{ [Key in Name]: Key }>> {
  return lenient(z.enum(names));
}

export const flag = z.preprocess(truth, z.boolean());

/** YAML reads a name or an identity made of digits as a number. */
export function text(schema: z.ZodString): z.ZodPreprocess<z.ZodString> {
  return z.preprocess((value) => (typeof value === 'number' ? String(value) : value), schema);
}

/** Names become file names, so none may start with a dot or hold a separator. */
export const name = text(
  z.string().regex(/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]{0,63}$/u, {
    error: 'a name is up to 64 letters, digits, "_", "-" and ".", and does not start with "-" or "."',
  }),
);

export const inputDrive = z.preprocess(
  inUnits(VOLTS),
  z.union([z.enum(['low', 'high', 'auto']), z.number()], {
    error: ({ input }) => adviceOnMarks(input) ?? 'expected "low", "high", "auto" or a number',
  }),
);
