// Numbers as people write them: with digits in groups, and with units.
import { printable } from './bytes.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Spaces and apostrophes part thousands, and never start a fraction. */
const GROUPED = /^[+-]?\d{1,3}([ \u00a0\u2009\u202f'’]\d{3})+(\.\d+)?$/;
const ONE_MARK = /^([+-]?[1-9]\d{0,2})[.,](\d{3})$/;
const MAX_NUMBER_LENGTH = 400;

function withPlainMinus(text: string): string {
  return text.trim().replace(/^[\u2212\u2013]/, '-');
}

/** Reads `-1.5`, `1e4`, `200_000` and `200 000`. */
export function readNumber(typed: string): number | undefined {
  if (typed.length > MAX_NUMBER_LENGTH) return undefined;
  const text = withPlainMinus(typed);
  const digits = GROUPED.test(text) ? text.replace(/[^\d.+-]/g, '') : text.replace(/(?<=\d)_(?=\d)/g, '');
  return DECIMAL.test(digits) ? Number(digits) : undefined;
}

/** Each unit in lower case, with how many of the base unit it is. */
export type Units = Readonly<Record<string, number>>;

export const VOLTS: Units = { v: 1, volt: 1, volts: 1, mv: 1e-3 };

const MILLISECONDS: Units = Object.fromEntries(
  Object.entries({
    'us µs μs': 1e-3,
    'ms msec millisecond milliseconds': 1,
    's sec secs second seconds': 1000,
    'm min mins minute minutes': 60_000,
    'h hr hrs hour hours': 3_600_000,
  }).flatMap(([names, size]) => names.split(' ').map((name) => [name, size])),
);

/** Reads a number with one of the units after it, such as `1.65V`, in the base unit. */
export function readQuantity(text: string, units: Units): number | undefined {
  if (text.length > MAX_NUMBER_LENGTH) return undefined;
  const [, digits = '', unit = ''] = /^(.*[\d.])\s*([^\d.\s]+)$/.exec(text.trim().toLowerCase()) ?? [];
  const [amount, size] = [readNumber(digits), Object.hasOwn(units, unit) ? units[unit] : undefined];
  if (amount === undefined || size === undefined) return undefined;
  // 1650 / 1000 is exactly the 1.65 that one would type, and 1650 * 0.001 is not.
  return size < 1 ? amount / Math.round(1 / size) : amount * size;
}

/** Reads `250ms`, `20 min` or `1h30min`. */
export function readDurationMs(text: string): number | undefined {
  let totalMs = 0;
  for (const part of text.trim().split(/(?<=[a-z])(?<!\de)\s*(?=\d)/i)) {
    const partMs = readQuantity(part, MILLISECONDS);
    if (partMs === undefined || partMs < 0) return undefined;
    totalMs += partMs;
  }
  return totalMs;
}

/** For `200.000` or `200,000`, whose mark parts thousands in one country and starts a fraction in another. */
export function twoReadings(typed: unknown): string | undefined {
  const [, before, after] = (typeof typed === 'string' && ONE_MARK.exec(withPlainMinus(typed))) || [];
  if (before === undefined) return undefined;
  const [small, large] = [Number(`${before}.${after}`), Number(`${before}${after}`)];
  // A fraction of three places would raise the same doubt again.
  const spelling = ONE_MARK.test(String(small)) ? `${small}0` : String(small);
  return `"${printable(String(typed).trim())}" may mean ${small} or ${large}; write ${spelling} or ${large}`;
}

/** How to mend a number that holds commas or several points, if that is what `typed` is. */
export function adviceOnMarks(typed: unknown): string | undefined {
  if (typeof typed !== 'string' || typed.length > 64) return undefined;
  const [, digits = '', unit = ''] = /^([+-]?\d[\d.,]*\d)(\s*[a-z%]*)$/i.exec(withPlainMinus(typed)) ?? [];
  const marks = digits.replace(/[^.,]/g, '');
  if (marks === '' || marks === '.') return undefined;
  const doubt = twoReadings(digits);
  if (doubt) return `${doubt}, with no comma`;
  const hasFraction = marks.indexOf(marks.slice(-1)) === marks.length - 1;
  const cut = hasFraction ? digits.lastIndexOf(marks.slice(-1)) : digits.length;
  const [whole, fraction] = [digits.slice(0, cut), digits.slice(cut).replace(',', '.')];
  if (!/^[+-]?(\d+|\d{1,3}([.,]\d{3})+)$/.test(whole)) return undefined;
  return `a number takes no comma, and one point at most; for "${printable(typed.trim())}" write ${whole.replace(/[.,]/g, '')}${fraction}${unit}`;
}
