import type { PowerState } from '../device/device.js';
import type { InputDrive } from '../device/inputs.js';
import { UsageError } from '../errors.js';
import { type FaultSpec, faultSchema } from '../faults/fault.js';
import { choice, inputDrive, whole } from '../rig/fields.js';
import { parseValue } from '../rig/problems.js';
import { printable, unescapeBytes } from '../text/bytes.js';
import { unknownName } from '../text/suggest.js';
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

const powerState = choice(['off', 'on', 'cycle']);
const axisNumber = whole(1, 64);
const baudRate = whole(1, 1e8);
const stepCount = whole(-(2 ** 40), 2 ** 40);

/** Reads `250ms` or `1.5s`. */
export function parseDurationMs(text: string): number {
  const [, amount, unit] = /^(\d+\.?\d*|\.\d+) ?(ms|s)$/i.exec(text) ?? [];
  const durationMs = Number(amount) * (unit?.toLowerCase() === 's' ? 1000 : 1);
  if (durationMs <= MAX_DURATION_MS) return durationMs;
  throw new UsageError(
    `"${printable(text)}" is not a duration such as 250ms or 1.5s, of at most ${MAX_DURATION_MS / 1000}s`,
  );
}

/** Reads `KIND key=value ...`, as transcripts and the command line write a fault. */
export function parseFault([kind, ...settings]: readonly string[]): FaultSpec {
  const entries = settings.map((setting) => {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (key === undefined) throw new UsageError(`"${printable(setting)}" is not of the form key=value`);
    return [key, value];
  });
  return parseValue(faultSchema, { ...Object.fromEntries(entries), kind });
}

function parseRange(text: string): { min: number; max: number } {
  const [, min, max] = /^(-?\d+(?:\.\d+)?)\.\.(-?\d+(?:\.\d+)?)$/.exec(text) ?? [];
  if (min === undefined) throw new UsageError(`"${printable(text)}" is not a range such as 10..20`);
  return { min: Number(min), max: Number(max) };
}

function parseWords(verb: keyof typeof FORMS, words: readonly string[]): Step {
  if (verb === 'timeout' || verb === 'wait' || verb === 'quiet')
    return { kind: verb, durationMs: parseDurationMs(words.join(' ')) };
  if (words.length !== FORMS[verb].split(' ').length) throw new UsageError(`expected "${verb} ${FORMS[verb]}"`);
  const [device = '', second = '', third = ''] = words;
  switch (verb) {
    case 'baud':
      return { kind: verb, baudRate: parseValue(baudRate, words[0]) };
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
      return { kind: verb, device, path: second, ...parseRange(third) };
  }
}

export function parseStep(verb: string, rest: string): Step {
  if (verb === '>' || verb === '<') {
    if (rest === '') throw new UsageError(`"${verb}" needs bytes after it; a space is \\x20`);
    // Blanks after a last escape, such as the line end, are an editor's leavings and not bytes of the next frame.
    const text = /\\(r|n|x[0-9a-f]{2})$/i.test(rest.trimEnd()) ? rest.trimEnd() : rest;
    if (verb === '>') return { kind: 'send', bytes: unescapeBytes(text) };
    const pattern = parsePattern(text);
    if (pattern.parts.length > 2 * MAX_WILDCARDS + 1)
      throw new UsageError(`a pattern takes at most ${MAX_WILDCARDS} wildcards`);
    return { kind: 'expect', pattern };
  }
  const words = rest.split(/\s+/).filter((word) => word !== '');
  if (verb === 'fault')
    return { kind: verb, fault: words.join().toLowerCase() === 'clear' ? 'clear' : parseFault(words) };
  if (Object.hasOwn(FORMS, verb)) return parseWords(verb as keyof typeof FORMS, words);
  throw new UsageError(unknownName('step', verb, VERBS));
}

export function isWorldStep(step: Step): step is WorldStep {
  return step.kind === 'fault' || 'device' in step;
}
