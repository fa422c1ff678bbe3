// Keeps in a YAML document what its author typed and YAML itself would lose or cut up.
import { type Document, isMap, isScalar, type Pair, Scalar, visit, type YAMLMap, type YAMLSeq } from 'yaml';
import { readNumber, twoReadings } from '../text/numbers.js';
import { unquote } from '../text/words.js';

function sourceOf(node: unknown): string {
  return isScalar(node) && node.type === Scalar.PLAIN ? (node.source ?? '') : '';
}

/** Whether nothing but a comma stands between the digits of two nodes. */
function areCutNumber(before: unknown, after: unknown): boolean {
  if (!isScalar(before) || !isScalar(after) || after.range?.[0] !== (before.range?.[1] ?? 0) + 1) return false;
  return /^[+-]?[\d.,]{0,32}\d$/.test(sourceOf(before)) && /^\d[\d.]*\s*[a-z%]*$/i.test(sourceOf(after));
}

function join(before: Scalar, after: Scalar): void {
  before.source = `${before.source},${after.source}`;
  before.value = before.source;
  if (before.range && after.range) before.range[1] = after.range[1];
}

/** Between braces, YAML reads `upper: 200,000` as 200 and a key `000`. */
function joinInMap(map: YAMLMap): void {
  const kept: Pair[] = [];
  for (const pair of map.items) {
    const before = kept.at(-1)?.value;
    if (pair.value === null && areCutNumber(before, pair.key)) join(before as Scalar, pair.key as Scalar);
    else kept.push(pair);
  }
  map.items = kept;
}

/** `[0,200]` is a pair. A rig has no longer list of numbers, so in `[0, 200,000]` the commas with no space are in one. */
function joinInList(list: YAMLSeq): void {
  const { items } = list;
  if (items.length <= 2) return;
  const kept: unknown[] = [];
  const isTight = items.every((item, index) => index === 0 || areCutNumber(items[index - 1], item));
  for (const item of items) {
    const before = kept.at(-1);
    if (areCutNumber(before, item) && (!isTight || /^0\d/.test(sourceOf(item)))) join(before as Scalar, item as Scalar);
    else kept.push(item);
  }
  list.items = kept;
}

/** A blank sensor becomes empty text, so that it can be told from `null`. */
function markBlankSensor(pair: Pair): void {
  if (!['lower', 'upper'].includes(sourceOf(pair.key))) return;
  if (pair.value === null) pair.value = new Scalar('');
  else if (isScalar(pair.value) && pair.value.source === '') pair.value.value = '';
}

/** `7.10` and `007` may be an identity or a name. They stay as typed, and a key that wants a number reads them as one. */
function keepScalar(scalar: Scalar): void {
  const { value } = scalar;
  const source = sourceOf(scalar);
  if (typeof value === 'number') {
    if ((source !== String(value) || twoReadings(source)) && readNumber(source) === value) scalar.value = source;
  } else if (/^[“‘„]/.test(source)) scalar.value = unquote(source);
}

export function keepSpelling(document: Document): void {
  visit(document, {
    Collection(_, collection): void {
      if (!collection.flow) return;
      if (isMap(collection)) joinInMap(collection);
      else joinInList(collection);
    },
    Pair: (_, pair) => markBlankSensor(pair),
    Scalar: (_, scalar) => keepScalar(scalar),
  });
}
