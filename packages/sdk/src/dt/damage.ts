// What one flipped bit can make of a string, as `$` then shows it.
import type { Dialect } from '@vbus/proto-allmotion';
import { commandsOf } from './slots.js';

const BITS = [1, 2, 4, 8, 16, 32, 64, 128];

/** A string as `$` gives it. */
export function bare(text: string): string {
  return text.replaceAll(' ', '').replace(/R+$/, '');
}

/** Whether one flipped bit could have made `held` out of `sent`. */
export function isDamageOf(held: string, sent: string): boolean {
  const asHeard = (text: string): string => bare(text.replace(/\r.*/s, '').replace(/.?[\b]/s, ''));
  const flips = [...sent].flatMap((character, at) =>
    BITS.map((bit) => sent.slice(0, at) + String.fromCharCode(character.charCodeAt(0) ^ bit) + sent.slice(at + 1)),
  );
  return held !== '' && flips.some((flipped) => asHeard(flipped) === held);
}

/** One flipped bit turns `$`, `&`, `Q`, `R` or `T` into a string of one letter, which an idle board holds and does not run. */
export function isDamagedQuery(held: string): boolean {
  return (
    /^[A-Za-z]\d?$/.test(held) && ['$', '&', 'Q', 'R', `T${held.slice(1)}`].some((query) => isDamageOf(held, query))
  );
}

/** Whether sending the string again undoes all that its damaged twin did: that did not run, or set the same thing. */
export function isUndoneByRepeat(dialect: Dialect, held: string, text: string): boolean {
  if (held.slice(0, -1) === text) return true;
  const outline = (string: string): string =>
    commandsOf(dialect, string)
      .map(({ name, value, list }) =>
        name === 'aM' || name === 's' ? name + value : name + (list?.map((each) => each !== undefined) ?? ''),
      )
      .join(' ');
  return outline(held) === outline(text);
}
