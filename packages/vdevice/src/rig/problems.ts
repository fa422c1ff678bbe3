import * as z from 'zod';
import { UsageError } from '../errors.js';
import { printable } from '../text/bytes.js';
import { adviceOnMarks } from '../text/numbers.js';
import { unknownName } from '../text/suggest.js';

export type KeyPath = readonly PropertyKey[];

export interface Problem {
  readonly path: KeyPath;
  readonly message: string;
}

export type Report = (path: KeyPath, message: string) => void;

/** Finding the nearest name is slow, and a map may be endless. */
export const MAX_UNKNOWN_KEYS = 8;

/** Reports with paths that start further in. */
export function under(report: Report, ...prefix: KeyPath): Report {
  return (path, message) => report([...prefix, ...path], message);
}

/** Such as `stepsPerMm`, `pitch` and `mmPerTurn`. */
const SCALE_KEY =
  /^((micro|motor)?steps?|pulses|counts)[_-]?per[_-]?([cmnuµ]?m|[muµ]l|in|(deg|rad|unit|inch|mi[lc]).*)$|^(pitch|lead)$|^(mm|deg\w*)[_-]?per/i;

/** Keys that people reach for, which are not spelt like the right one. Each holds where the key `beside` is valid. */
const HINTS: readonly { readonly typed: RegExp; readonly beside: string; readonly hint: string }[] = [
  {
    typed: SCALE_KEY,
    beside: 'unit',
    hint: 'did you mean "unit"? Give "unit: mm", and in "perTurn" how far one turn of the motor moves the carriage',
  },
  { typed: SCALE_KEY, beside: 'axes', hint: 'did you mean "unit"? Give "axes: [{ unit: mm, perTurn: ... }]"' },
  { typed: /^(maxRpm|minCurrent)/i, beside: 'motor', hint: 'it belongs inside "motor"' },
  { typed: /^invert/i, beside: 'reversed', hint: 'did you mean "reversed"?' },
  { typed: /^wires$/i, beside: 'devices', hint: 'it belongs at the top of the rig, beside "buses"' },
];

const TYPE_NAMES: Readonly<Record<string, string>> = {
  array: 'a list',
  tuple: 'a list',
  object: 'keys and values',
  record: 'keys and values',
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
};

/** The keys that an object schema allows at a path. */
function keysAt(schema: z.core.$ZodType, path: KeyPath): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodNullable) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodPipe) return keysAt(schema.out, path);
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  const [key, ...rest] = path;
  return key === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(key)], rest);
}

export function unknownKey(key: string, valid: readonly string[]): string {
  const hint = HINTS.find(({ typed, beside }) => valid.includes(beside) && typed.test(key))?.hint;
  return hint ? `unknown key "${printable(key.slice(0, 64))}"; ${hint}` : unknownName('key', key, valid);
}

export function shown(value: unknown): string {
  if (typeof value === 'string') return `"${printable(value.slice(0, 64))}"`;
  if (value === null) return 'nothing';
  return typeof value === 'object' ? (Array.isArray(value) ? 'a list' : 'keys and values') : String(value);
}

function wording(issue: z.core.$ZodIssue): string {
  if (issue.input === undefined) return 'this key is required';
  const advice = issue.code === 'invalid_type' && issue.expected === 'number' && adviceOnMarks(issue.input);
  if (advice) return advice;
  if (issue.code === 'invalid_type')
    return `expected ${TYPE_NAMES[issue.expected] ?? issue.expected}, got ${shown(issue.input)}`;
  if (issue.code === 'invalid_value' && issue.values.length > 1 && typeof issue.input !== 'object')
    return unknownName('value', String(issue.input), issue.values.map(String));
  if (issue.code === 'invalid_value' && issue.values.length > 1)
    return `expected one of ${issue.values.join(', ')}, got ${shown(issue.input)}`;
  if (issue.code !== 'too_big' && issue.code !== 'too_small') return issue.message;
  const bound = issue.code === 'too_big' ? `at most ${issue.maximum}` : `at least ${issue.minimum}`;
  if (issue.code === 'too_small' && issue.inclusive === false)
    return `expected more than ${issue.minimum}, got ${shown(issue.input)}`;
  if (typeof issue.input === 'number') return `expected ${bound}, got ${issue.input}`;
  if (issue.code === 'too_small' && issue.minimum === 1) return 'this cannot be empty';
  return `expected ${bound} ${issue.origin === 'string' ? 'characters' : 'entries'}`;
}

/** Checks a value, and says what is wrong with it in our own words. A misspelt key comes before what follows from it. */
export function check<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): { data: z.output<Schema>; problems?: undefined } | { problems: Problem[] } {
  const result = schema.safeParse(value, { reportInput: true, jitless: true });
  if (result.success) return { data: result.data };
  const { issues } = result.error;
  const misspelt = issues.flatMap(({ path, ...issue }) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys
          .slice(0, MAX_UNKNOWN_KEYS)
          .map((key) => ({ path: [...path, key], message: unknownKey(key, keysAt(schema, path)) }))
      : [],
  );
  const others = issues.filter(({ code }) => code !== 'unrecognized_keys');
  return { problems: [...misspelt, ...others.map((issue) => ({ path: issue.path, message: wording(issue) }))] };
}

export function describeProblem({ path, message }: Problem): string {
  const key = path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${String(part).slice(0, 64)}`)).join('');
  return key === '' ? message : `${printable(key.replace(/^\./, ''))}: ${message}`;
}

/** Checks a value that came from no file. */
export function parseValue<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = check(schema, value);
  if (result.problems) throw new UsageError(result.problems.slice(0, 3).map(describeProblem).join('; '));
  return result.data;
}
