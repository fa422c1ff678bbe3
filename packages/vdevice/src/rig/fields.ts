import * as z from 'zod';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** What a typed value means, whatever its quotes and letter case. */
export function plain(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const text = value.trim().toLowerCase();
  if (DECIMAL.test(text)) return Number(text);
  if (text === 'true' || text === 'false') return text === 'true';
  return text === 'null' ? null : text;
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
  return lenient(z.number().int().min(min).max(max));
}

export function choice<const Name extends string>(
  names: readonly Name[],
): z.ZodPreprocess<z.ZodEnum<{ [Key in Name]: Key }>> {
  return lenient(z.enum(names));
}

export const flag = lenient(z.boolean());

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

export const inputDrive = lenient(
  z.union([z.enum(['low', 'high', 'auto']), z.number()], { error: 'expected "low", "high", "auto" or a number' }),
);
