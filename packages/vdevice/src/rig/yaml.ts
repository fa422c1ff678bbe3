import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { messageOf, UsageError } from '../errors.js';
import { printable } from '../text/bytes.js';
import { anchorKeys } from './anchors.js';
import { type KeyPath, shown } from './problems.js';
import { ALL_KEYS } from './schema.js';
import { keepSpelling } from './spelling.js';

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
  const document = parseDocument(text, {
    lineCounter: lines,
    merge: true,
    prettyErrors: false,
    logLevel: 'error',
    uniqueKeys: false,
  });
  const [error] = document.errors;
  if (!error) return { document, lines };
  const reason = PLAINER_WORDS[error.code] ?? error.message;
  throw new UsageError(`${file}:${lines.linePos(error.pos[0]).line}: ${printable(reason)}`);
}

/** The parser's own check compares each key with every other, which takes minutes on a long map. */
function refuseRepeatedKeys(document: Document, file: string, lines: LineCounter): void {
  visit(document, {
    Map(_, { items }): void {
      const seen = new Map<unknown, number>();
      for (const { key } of items) {
        if (!isScalar(key)) continue;
        const [first, offset] = [seen.get(key.value), key.range?.[0] ?? 0];
        if (first !== undefined)
          throw new UsageError(
            `${file}:${lines.linePos(offset).line}: keys must be unique, and ${shown(key.source)} is already on line ${lines.linePos(first).line}`,
          );
        seen.set(key.value, offset);
      }
    },
  });
}

/** Reads YAML, or JSON, which is YAML too. Of the keys at its top, it drops any but `ownKeys` that only holds an anchor. */
export function readYaml(text: string, file: string, ownKeys: readonly string[]): Located {
  try {
    const { document, lines } = parse(text, file);
    keepSpelling(document);
    refuseRepeatedKeys(document, file, lines);
    const value = document.toJS({ maxAliasCount: MAX_ALIASES });
    for (const key of anchorKeys(document, ownKeys, ALL_KEYS)) delete value[key];
    return { value, lineOf: (path) => lines.linePos(offsetOf(document, path)).line };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const reason = messageOf(error);
    const limit = reason.includes('alias count') ? `its aliases expand past the limit of ${MAX_ALIASES}` : reason;
    throw new UsageError(`${file}: ${printable(limit)}`);
  }
}
