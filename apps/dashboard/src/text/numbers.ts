const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const SHORT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });
/** Beyond this an axis label would not fit its margin. */
const LONGEST_LABEL = 1e7;

export function whole(value: number): string {
  return WHOLE.format(Math.round(value) + 0);
}

/** For the ticks of a plot. */
export function tickLabel(value: number): string {
  if (Math.abs(value) >= LONGEST_LABEL) return SHORT.format(value);
  return Math.abs(value) >= 1000 && value % 100 === 0 ? `${value / 1000}k` : String(Number(value.toFixed(2)));
}

export function seconds(timeMs: number): string {
  return (timeMs / 1000).toFixed(3);
}

/** The least of 1, 2, 5, 10, 20, 50 and so on that is at least `value`. */
export function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, value)));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}
