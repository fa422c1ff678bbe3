const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

/** Colours text for a terminal, and leaves it plain in a pipe or under NO_COLOR. */
export function paint(stream: NodeJS.WriteStream, style: keyof typeof CODES, text: string): string {
  const { NO_COLOR: noColour, TERM: terminal } = process.env;
  return stream.isTTY && !noColour && terminal !== 'dumb' ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}
