import { printable } from '@vbus/vdevice';
import { paint } from './paint.js';

/** Aligned columns for standard output. Cells stay text, whatever they hold. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const all = [headings, ...rows].map((row) => row.map(printable));
  const widths = headings.map((_, column) =>
    all.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const [head = '', ...body] = all.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  return [paint(process.stdout, 'dim', head), ...body].join('\n');
}
