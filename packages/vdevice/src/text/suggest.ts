import { printable } from './bytes.js';

const MAX_LISTED = 16;
const MAX_NAME_LENGTH = 64;

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const replaced = (previous[column - 1] ?? 0) + (a[row - 1] === b[column - 1] ? 0 : 1);
      current.push(Math.min(replaced, (previous[column] ?? 0) + 1, (current[column - 1] ?? 0) + 1));
    }
    previous = current;
  }
  return previous[b.length] ?? 0;
}

/** Whether `typed` is `name`, or is within a slip of the fingers of it. */
export function isSlipOf(typed: string, name: string): boolean {
  return Math.abs(typed.length - name.length) <= 1 && editDistance(typed.toLowerCase(), name.toLowerCase()) <= 2;
}

/** Says that a name is unknown, with the nearest valid one or, if none is near, the choices. */
export function unknownName(what: string, name: string, valid: readonly string[]): string {
  const typed = name.slice(0, MAX_NAME_LENGTH);
  const lead = `unknown ${what} "${printable(typed)}"`;
  if (valid.length === 0) return `${lead}: there are none`;
  const [nearest] = valid
    .map((candidate) => ({ candidate, distance: editDistance(typed.toLowerCase(), candidate.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  if (nearest && nearest.distance <= Math.max(2, typed.length / 2) && nearest.distance < typed.length)
    return `${lead}; did you mean "${nearest.candidate}"?`;
  return `${lead}; choose from ${valid.slice(0, MAX_LISTED).join(', ')}${valid.length > MAX_LISTED ? ', ...' : ''}`;
}
