import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { messageOf, UsageError } from '../errors.js';
import { printable } from '../text/bytes.js';
import { plain } from './fields.js';
import type { KeyPath } from './problems.js';

export interface Located {
  readonly value: unknown;
  /** The line of a key, or of the nearest thing around it that the file has. */
  lineOf(path: KeyPath): number;
}

const MAX_ALIASES = 20_000;
const PLAINER_WORDS: Readonly<Record<string, string>> = {
  MULTIPLE_DOCS: 'a rig is one YAML document, and "---" starts a second',
  RESOURCE_EXHAUSTION: 'lists or keys are nested too deeply here',
  MULTILINE_IMPLICIT_KEY: 'expected "key: value", with a plain space after the colon; a comment starts with "#"',
};

function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marker = pair?.key ?? node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

function parse(text: string, file: string): { document: Document; lines: LineCounter } {
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, merge: true, prettyErrors: false, logLevel: 'error' });
  const [error] = document.errors;
  if (!error) return { document, lines };
  const reason = PLAINER_WORDS[error.code] ?? error.message;
  throw new UsageError(`${file}:${lines.linePos(error.pos[0]).line}: ${printable(reason)}`);
}

/** `7.10` and `007` may be an identity or a name. They stay as typed, and a key that wants a number reads them as one. */
function keepSpelling(document: Document): void {
  visit(document, {
    Scalar(_, scalar): void {
      const { value, source } = scalar;
      if (typeof value === 'number' && source !== String(value) && plain(source) === value) scalar.value = source;
    },
  });
}

/** Reads YAML, or JSON, which is YAML too. */
export function readYaml(text: string, file: string): Located {
  try {
    const { document, lines } = parse(text, file);
    keepSpelling(document);
    return {
      value: document.toJS({ maxAliasCount: MAX_ALIASES }),
      lineOf: (path) => lines.linePos(offsetOf(document, path)).line,
    };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const reason = messageOf(error);
    const limit = reason.includes('alias count') ? `its aliases expand past the limit of ${MAX_ALIASES}` : reason;
    throw new UsageError(`${file}: ${printable(limit)}`);
  }
}
