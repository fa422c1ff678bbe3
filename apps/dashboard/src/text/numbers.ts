const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const SHORT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });
/** Beyond this an axis label would not fit its margin. */
const LONGEST_LABEL = 1e7;

export function whole(value: number): string {
  return WHOLE.format(Math.round(value) + 0);
}

/** Labels for the ticks of one scale, all in the same form. */
export function tickLabels(ticks: readonly number[]): string[] {
  const largest = Math.max(...ticks.map(Math.abs));
  if (largest >= LONGEST_LABEL) return ticks.map((tick) => SHORT.format(tick + 0));
  const inThousands = largest >= 2000 && ticks.every((tick) => tick % 100 === 0);
  return ticks.map((tick) => (inThousands && tick !== 0 ? `${tick / 1000}k` : String(Number(tick.toFixed(3)))));
}

export function seconds(timeMs: number): string {
  return (timeMs / 1000).toFixed(3);
}

/** The least of 1, 2, 5, 10, 20, 50 and so on that is at least `value`. */
export function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, value)));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}

/** A length of time in the unit that suits it. */
export function duration(durationMs: number): string {
  const short = (value: number, unit: string): string => `${Number(value.toPrecision(3))} ${unit}`;
  const size = Math.abs(durationMs);
  if (size < 999.5) return short(durationMs, 'ms');
  if (size < 120_000) return short(durationMs / 1000, 's');
  return size < 7_200_000 ? short(durationMs / 60_000, 'min') : short(durationMs / 3_600_000, 'h');
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;
}
