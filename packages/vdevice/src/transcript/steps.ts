import type { PowerState } from '../device/device.js';
import type { InputDrive } from '../device/inputs.js';
import { UsageError } from '../errors.js';
import { type FaultSpec, faultSchema } from '../faults/fault.js';
import { choice, inputDrive, truth, whole } from '../rig/fields.js';
import { parseValue } from '../rig/problems.js';
import { printable, unescapeBytes } from '../text/bytes.js';
import { adviceOnMarks, readDurationMs, readNumber, readQuantity, twoReadings, VOLTS } from '../text/numbers.js';
import { unknownName } from '../text/suggest.js';
import { splitWords, unquote } from '../text/words.js';
import { bytesOfLine } from './bytes-line.js';
import { type Pattern, parsePattern } from './pattern.js';

/** Steps that any serial port can take. */
export type PortStep =
  | { readonly kind: 'send'; readonly bytes: Uint8Array }
  | { readonly kind: 'expect'; readonly pattern: Pattern }
  | { readonly kind: 'timeout' | 'wait' | 'quiet'; readonly durationMs: number }
  | { readonly kind: 'baud'; readonly baudRate: number };

/** Steps that play the physical world, and so need a simulation. */
export type WorldStep =
  | { readonly kind: 'set'; readonly device: string; readonly input: string; readonly drive: InputDrive }
  | { readonly kind: 'power'; readonly device: string; readonly state: PowerState }
  | { readonly kind: 'jam' | 'free'; readonly device: string; readonly axis: number }
  | { readonly kind: 'push'; readonly device: string; readonly axis: number; readonly steps: number }
  | {
      readonly kind: 'check';
      readonly device: string;
      readonly path: string;
      readonly min: number;
      readonly max: number;
    }
  | { readonly kind: 'fault'; readonly fault: FaultSpec | 'clear' };

export type Step = PortStep | WorldStep;

const FORMS = {
  timeout: 'DURATION',
  wait: 'DURATION',
  quiet: 'DURATION',
  baud: 'RATE',
  set: 'ID INPUT VALUE',
  power: 'ID STATE',
  jam: 'ID AXIS',
  free: 'ID AXIS',
  push: 'ID AXIS STEPS',
  check: 'ID PATH A..B',
} as const;
const VERBS = ['>', '<', 'case', 'fault', ...Object.keys(FORMS)];
const MAX_DURATION_MS = 1e10;
const MAX_WILDCARDS = 256;

const FAULT_KEYS = new Map(Object.keys(faultSchema.shape).map((key) => [key.toLowerCase(), key]));
/** The numbers of an axis's state that count steps. */
const STEPS_PATH = /^axes\.\d+\.(position|physical|encoder|lost)$/;

const powerState = choice(['off', 'on', 'cycle']);
const axisNumber = whole(1, 64);
const baudRate = whole(1, 1e8);
const stepCount = whole(-(2 ** 40), 2 ** 40);

/** Reads `250ms`, `1.5s`, `20min` or `1h30min`. */
export function parseDurationMs(text: string): number {
  const durationMs = readDurationMs(text);
  if (durationMs !== undefined && durationMs <= MAX_DURATION_MS) return durationMs;
  throw new UsageError(
    adviceOnMarks(text) ??
      `"${printable(text)}" is not a duration such as 250ms, 1.5s or 20min, of at most ${MAX_DURATION_MS / 1000}s`,
  );
}

/** Reads `KIND key=value ...`, as transcripts and the command line write a fault: as one line, or as its words. */
export function parseFault(fault: string | readonly string[]): FaultSpec {
  const [kind, ...settings] = typeof fault === 'string' ? splitWords(fault) : fault;
  const entries = settings.map((setting) => {
    const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(unquote(setting)) ?? [];
    if (key === undefined) throw new UsageError(`"${printable(setting)}" is not of the form key=value`);
    return [FAULT_KEYS.get(key.toLowerCase()) ?? key, unquote(value)];
  });
  return parseValue(faultSchema, { ...Object.fromEntries(entries), kind: kind && unquote(kind) });
}

function parseBound(text: string, path: string): number | undefined {
  const doubt = (STEPS_PATH.test(path) && twoReadings(text)) || adviceOnMarks(text);
  if (doubt) throw new UsageError(doubt);
  const flag = truth(text);
  return readNumber(text) ?? (typeof flag === 'boolean' ? Number(flag) : readQuantity(text, VOLTS));
}

/** Reads `10..20`, or one value that must be met exactly. */
function parseRange(text: string, path: string): { min: number; max: number } {
  const bounds = text.split('..').map((bound) => parseBound(bound, path));
  const [min, max] = [bounds[0], bounds.at(-1)];
  if (min === undefined || max === undefined || bounds.length > 2 || text.includes('...'))
    throw new UsageError(`"${printable(text)}" is not a number, or a range such as 10..20`);
  return { min, max };
}

function parseWords(verb: keyof typeof FORMS, words: readonly string[]): Step {
  if (verb === 'timeout' || verb === 'wait' || verb === 'quiet')
    return { kind: verb, durationMs: parseDurationMs(words.join(' ')) };
  const count = FORMS[verb].split(' ').length;
  // The last value may hold spaces, as `1.65 V` and `10 .. 20` do.
  const last = words.slice(count - 1).join(' ');
  const isOneValue =
    words.length === count || last.includes('..') || (readNumber(last) ?? readQuantity(last, VOLTS)) !== undefined;
  if (words.length < count || !isOneValue) throw new UsageError(`expected "${verb} ${FORMS[verb]}"`);
  const [device = '', second = '', third = ''] = [...words.slice(0, count - 1), last];
  switch (verb) {
    case 'baud':
      return { kind: verb, baudRate: parseValue(baudRate, last) };
    case 'set':
      return { kind: verb, device, input: second, drive: parseValue(inputDrive, third) };
    case 'power':
      return { kind: verb, device, state: parseValue(powerState, second) };
    case 'jam':
    case 'free':
      return { kind: verb, device, axis: parseValue(axisNumber, second) };
    case 'push':
      return { kind: verb, device, axis: parseValue(axisNumber, second), steps: parseValue(stepCount, third) };
    case 'check':
      return { kind: verb, device, path: second, ...parseRange(third, second) };
  }
}

export function parseStep(verb: string, rest: string): Step {
  if (verb === '>' || verb === '<') {
    if (rest === '') throw new UsageError(`"${verb}" needs bytes after it; a space is \\x20`);
    const text = bytesOfLine(rest);
    if (verb === '>') return { kind: 'send', bytes: unescapeBytes(text) };
    const pattern = parsePattern(text);
    if (pattern.parts.length > 2 * MAX_WILDCARDS + 1)
      throw new UsageError(`a pattern takes at most ${MAX_WILDCARDS} wildcards`);
    return { kind: 'expect', pattern };
  }
  const words = splitWords(rest);
  if (verb === 'fault')
    return { kind: verb, fault: words.join().toLowerCase() === 'clear' ? 'clear' : parseFault(words) };
  if (Object.hasOwn(FORMS, verb)) return parseWords(verb as keyof typeof FORMS, words.map(unquote));
  throw new UsageError(unknownName('step', verb, VERBS));
}

export function isWorldStep(step: Step): step is WorldStep {
  return step.kind === 'fault' || 'device' in step;
}
