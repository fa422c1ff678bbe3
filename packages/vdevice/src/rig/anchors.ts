// A key at the top of a file that is only there to hold an anchor, such as `defaults: &stage {...}`.
import { type Document, isCollection, isMap, isNode, isPair, isScalar, visit } from 'yaml';
import { isSlipOf } from '../text/suggest.js';

/** The anchor on a node, or those on all of its entries. */
function anchorsOf(node: unknown): string[] {
  if (isNode(node) && node.anchor) return [node.anchor];
  if (!isCollection(node)) return [];
  const anchors = node.items.map((item) => anchorsOf(isPair(item) ? item.value : item));
  return anchors.every(({ length }) => length > 0) ? anchors.flat() : [];
}

/**
 * The keys that hold anchors and are not among `ownKeys`. One whose anchors nothing uses does not count if it is like one
 * of `allKeys`: it is more likely misspelt or misplaced, and what it says would be lost.
 */
export function anchorKeys(document: Document, ownKeys: readonly string[], allKeys: readonly string[]): string[] {
  const { contents } = document;
  const holders = (isMap(contents) ? contents.items : [])
    .map(({ key, value }) => ({ key: isScalar(key) ? String(key.value) : '', anchors: anchorsOf(value) }))
    .filter(({ key, anchors }) => anchors.length > 0 && !ownKeys.includes(key));
  if (holders.length === 0) return [];
  const used = new Set<string>();
  visit(document, { Alias: (_, { source }) => void used.add(source) });
  return holders
    .filter(
      ({ key, anchors }) => anchors.some((name) => used.has(name)) || !allKeys.some((real) => isSlipOf(key, real)),
    )
    .map(({ key }) => key);
}
