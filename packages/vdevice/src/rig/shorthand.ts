import { UsageError } from '../errors.js';
import { printable } from '../text/bytes.js';
import type { BusDefinition } from './schema.js';
import { type RigSource, rigSource } from './source.js';

const SHORTHAND = /^([a-z0-9][\w-]*)(?:@(\d{1,3}(?:-\d{1,3})?(?:,\d{1,3}(?:-\d{1,3})?)*))?$/i;

function addressesOf(list: string): number[] {
  return list.split(',').flatMap((item) => {
    const [first = 0, last = first] = item.split('-').map(Number);
    return Array.from({ length: Math.abs(last - first) + 1 }, (_, index) => Math.min(first, last) + index);
  });
}

/** A rig with one bus for each word, such as `ezhr17en@1,2`, `ez4axis@1-4` or `gen2`. A bus is named after its model. */
export function shorthandRig(words: readonly string[]): RigSource {
  const uses = new Map<string, number>();
  const buses = words.map((word): BusDefinition => {
    const [, typed, list] = SHORTHAND.exec(word) ?? [];
    if (!typed)
      throw new UsageError(`"${printable(word)}" is not of the form MODEL or MODEL@ADDRESSES, as in ezhr17en@1,2`);
    const model = typed.toLowerCase();
    const use = (uses.get(model) ?? 0) + 1;
    uses.set(model, use);
    const devices = list ? addressesOf(list).map((address) => ({ model, address })) : [{ model }];
    return { name: use === 1 ? model : `${model}_${use}`, devices };
  });
  return rigSource({ buses }, ({ path, message }) => {
    const word = words[Number(path[1])];
    return word === undefined ? `buses: ${message}` : `${word}: ${message}`;
  });
}
