import { Boundary } from './boundary.js';

/** Fields that no command of a running string can change, and the runner, whose place is described apart. */
const LEFT_OUT: ReadonlySet<string> = new Set(['dialect', 'variant', 'defaults', 'held', 'unrun', 'runner']);

/**
 * All that firmware remembers, as text. It walks the fields themselves, so that state which a new command keeps is
 * covered with no more said. It stops at what belongs to the world: the context, its motors, timers and watches.
 */
export function describeMemory(firmware: { readonly context: Boundary }): string {
  const seen = new Set<unknown>(firmware.context.motors);
  const describe = (value: unknown): string => {
    if (typeof value === 'function') return 'f';
    if (typeof value !== 'object' || value === null) return `${value}`;
    if (seen.has(value) || value instanceof Boundary || 'cancel' in value) return '*';
    seen.add(value);
    let text = '';
    if (Symbol.iterator in value) for (const item of value as Iterable<unknown>) text += `${describe(item)},`;
    else for (const [key, field] of Object.entries(value)) if (!LEFT_OUT.has(key)) text += `${describe(field)},`;
    return `(${text})`;
  };
  return describe(firmware);
}
