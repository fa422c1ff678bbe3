const SHORTCUTS = [2400, 4800, 9600, 14_400, 19_200, 28_800, 38_400, 57_600, 115_200];
const CLOCK_HZ = 64_000_000;

/** The rate that a `BAUD` parameter asks for: 1 to 9 stand for the common rates. */
export function requestedBaudRate(parameter: number): number {
  return SHORTCUTS[parameter - 1] ?? parameter;
}

/** The rate that the card's divider gives for a `BAUD` parameter, which is what `BAUD` then reports. */
export function attainableBaudRate(parameter: number): number {
  return Math.round(CLOCK_HZ / Math.round(CLOCK_HZ / requestedBaudRate(parameter)));
}
