// Sums up samples, and writes figures for people.
export function percentile(samples, share) {
  return Float64Array.from(samples).sort()[Math.min(Math.floor(samples.length * share), samples.length - 1)];
}

export function median(samples) {
  return percentile(samples, 0.5);
}

export function figure(value, decimals = 0) {
  return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}
