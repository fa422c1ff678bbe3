import { type Command, type Dialect, operandProblem, type ParsedString, parseString } from '@vbus/proto-allmotion';

/** Hosts send the same few strings over and over. The cache starts afresh when it holds this many. */
const MAX_CACHED_STRINGS = 512;

export interface Loop {
  /** Counts the loops of one program from 0. */
  readonly id: number;
  /** The index of the first step inside it. */
  readonly start: number;
}

export interface Step {
  readonly command: Command;
  /** Where the command starts in the program's text. */
  readonly from: number;
  /** Why its operand is refused, if it is. */
  readonly problem: string | undefined;
  /** The loop that a `g` or `G` belongs to. */
  readonly loop: Loop | undefined;
}

/** A string that is ready to run. It never changes, so boards share it. */
export interface Program {
  readonly kind: 'program';
  readonly text: string;
  readonly steps: readonly Step[];
  /** Whether it came with an `R`. */
  readonly run: boolean;
}

export type Compiled = Program | Exclude<ParsedString, { kind: 'program' }>;

export const EMPTY_PROGRAM: Program = { kind: 'program', text: '', steps: [], run: false };

const caches = new WeakMap<Dialect, Map<string, Compiled>>();

export function compile(dialect: Dialect, source: string): Compiled {
  let cache = caches.get(dialect);
  const known = cache?.get(source);
  if (known) return known;
  if (!cache || cache.size >= MAX_CACHED_STRINGS) {
    cache = new Map();
    caches.set(dialect, cache);
  }
  const parsed = parseString(dialect, source);
  const compiled: Compiled =
    parsed.kind === 'program'
      ? { kind: 'program', text: parsed.text, steps: link(parsed.commands), run: parsed.run }
      : parsed;
  cache.set(source, compiled);
  return compiled;
}

function link(commands: readonly Command[]): Step[] {
  const open: Loop[] = [];
  let loops = 0;
  let offset = 0;
  return commands.map((command, index) => {
    let loop: Loop | undefined;
    if (command.name === 'g') {
      loop = { id: loops++, start: index + 1 };
      open.push(loop);
    } else if (command.name === 'G') {
      // A G without a g repeats the string from its start.
      loop = open.pop() ?? { id: loops++, start: 0 };
    }
    const from = offset;
    offset += command.text.length;
    return { command, from, problem: operandProblem(command), loop };
  });
}
