import { messageOf, UsageError } from '../errors.js';
import { describeProblem } from '../rig/problems.js';
import { busSchema } from '../rig/schema.js';
import { type RigSource, rigSource } from '../rig/source.js';
import { readYaml } from '../rig/yaml.js';
import { printable } from '../text/bytes.js';
import { decodeFile } from '../text/decode.js';
import { parseStep, type Step } from './steps.js';

export interface TranscriptCase {
  readonly title: string;
  readonly line: number;
  readonly steps: readonly { readonly line: number; readonly step: Step }[];
}

export interface Transcript {
  /** A rig of one bus, named `bus` unless the file names it. */
  readonly rig: RigSource;
  readonly cases: readonly TranscriptCase[];
}

/** A file states its format in a first line `# vbus transcript 1`. One without that line is of version 1. */
export const TRANSCRIPT_VERSION = 1;
export const MAX_TRANSCRIPT_BYTES = 64 * 1024 * 1024;

const HEADER_KEYS = ['models', 'wires', ...Object.keys(busSchema.shape)];

function readHeader(text: string, file: string): RigSource {
  const { value, lineOf } = readYaml(text, file, HEADER_KEYS);
  if (typeof value !== 'object' || Array.isArray(value))
    throw new UsageError(`${file}:1: a transcript starts with the keys of one bus, such as "devices:"`);
  const { models, wires, ...bus }: Record<string, unknown> = { name: 'bus', ...value };
  return rigSource({ models, wires, buses: [bus] }, ({ path: fullPath, message }) => {
    const path = fullPath[0] === 'buses' ? fullPath.slice(2) : fullPath;
    return `${file}:${lineOf(path)}: ${describeProblem({ path, message })}`;
  });
}

function readCases(lines: readonly string[], firstLine: number, file: string): TranscriptCase[] {
  const cases: { title: string; line: number; steps: { line: number; step: Step }[] }[] = [];
  lines.forEach((text, index) => {
    const line = firstLine + index;
    const [, word, rest = ''] = /^\s*([<>]|[^\s#]\S*)\s?(.*)$/s.exec(text) ?? [];
    if (word === undefined) return;
    const verb = word.toLowerCase();
    try {
      const steps = cases.at(-1)?.steps;
      const step = verb === 'case' ? undefined : parseStep(verb, rest);
      if (!step) cases.push({ title: printable(rest.trim()), line, steps: [] });
      else if (steps) steps.push({ line, step });
      else throw new UsageError('steps belong to a case; put "case TITLE" before this line');
    } catch (error) {
      throw new UsageError(`${file}:${line}: ${messageOf(error)}`);
    }
  });
  const empty = cases.find(({ steps }) => steps.length === 0);
  if (empty) throw new UsageError(`${file}:${empty.line}: this case has no steps`);
  if (cases.length === 0) throw new UsageError(`${file}:${firstLine}: there is no case after "---"`);
  return cases;
}

/** Reads the contents of a `.vbus` file. `file` is for messages. */
export function readTranscript(contents: Uint8Array | string, file: string): Transcript {
  const lines = decodeFile(contents, file, MAX_TRANSCRIPT_BYTES).split('\n');
  const version = Number(/^# vbus transcript (\d+)\s*$/.exec(lines[0] ?? '')?.[1] ?? TRANSCRIPT_VERSION);
  if (version > TRANSCRIPT_VERSION)
    throw new UsageError(
      `${file}:1: it is of version ${version}, and this vbus reads ${TRANSCRIPT_VERSION}; upgrade vbus`,
    );
  const divider = lines.findIndex((line, index) => index > 0 && /^---(\s+#|\s*$)/.test(line));
  if (divider < 0) throw new UsageError(`${file}: a line "---" must stand between the bus's keys and the steps`);
  return {
    rig: readHeader(lines.slice(0, divider).join('\n'), file),
    cases: readCases(lines.slice(divider + 1), divider + 2, file),
  };
}
