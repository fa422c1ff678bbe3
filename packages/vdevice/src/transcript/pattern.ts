import { textOf, unescapeBytes } from '../text/bytes.js';

type Part =
  | { readonly kind: 'bytes'; readonly text: string }
  | { readonly kind: 'number'; readonly min: number; readonly max: number }
  | { readonly kind: 'any' };

export interface Pattern {
  readonly source: string;
  readonly parts: readonly Part[];
}

export type Match =
  { readonly kind: 'none' } | { readonly kind: 'out-of-range' } | { readonly kind: 'whole'; readonly length: number };

export function parsePattern(source: string): Pattern {
  const parts = source.split(/\{(\*|-?\d+\.\.-?\d+)\}/).map((piece, index): Part => {
    if (index % 2 === 0) return { kind: 'bytes', text: textOf(unescapeBytes(piece)) };
    const [min = 0, max = 0] = piece.split('..').map(Number);
    return piece === '*' ? { kind: 'any' } : { kind: 'number', min, max };
  });
  return { source, parts };
}

/** Where a part that starts at `offset` can end, in order of preference. */
function endsOf(part: Part, text: string, offset: number): number[] {
  if (part.kind === 'bytes') return text.startsWith(part.text, offset) ? [offset + part.text.length] : [];
  const run = part.kind === 'any' ? /[ -~]*/y : /-?\d{1,20}/y;
  run.lastIndex = offset;
  const length = run.exec(text)?.[0].length ?? 0;
  if (part.kind === 'any') return Array.from({ length: length + 1 }, (_, index) => offset + index);
  const digits = length - (text[offset] === '-' ? 1 : 0);
  return Array.from({ length: Math.max(0, digits) }, (_, index) => offset + length - index);
}

/** Matches the start of `text`, which is one character per byte. Dead ends are remembered, so wildcards stay cheap. */
export function matchPattern({ parts }: Pattern, text: string): Match {
  const deadEnds = new Set<number>();
  const from = (index: number, offset: number): Match => {
    const part = parts[index];
    if (!part) return { kind: 'whole', length: offset };
    const place = offset * parts.length + index;
    for (const end of deadEnds.has(place) ? [] : endsOf(part, text, offset)) {
      const rest = from(index + 1, end);
      if (rest.kind === 'none') continue;
      const value = part.kind === 'number' ? Number(text.slice(offset, end)) : 0;
      return part.kind === 'number' && (value < part.min || value > part.max) ? { kind: 'out-of-range' } : rest;
    }
    deadEnds.add(place);
    return { kind: 'none' };
  };
  return from(0, 0);
}

/** Whether `text` is the start of something that fits, whatever the values of its numbers. */
export function mayYetMatch({ parts }: Pattern, text: string): boolean {
  let offsets = [0];
  for (const part of parts) {
    const runsOut = (offset: number): boolean =>
      part.kind === 'bytes' ? part.text.startsWith(text.slice(offset)) : /^-?\d*$/.test(text.slice(offset));
    if (offsets.some(runsOut)) return true;
    offsets = [...new Set(offsets.flatMap((offset) => endsOf(part, text, offset)))];
  }
  return offsets.length > 0;
}
