import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';

/** A Markdown table. Cells are plain values, and a "|" in one stays text. */
export function table(headings, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell ?? '').replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)].join('\n');
}

/**
 * Checks the part of a page between `<!-- generated: NAME -->` and `<!-- end generated -->`.
 * `page` is a path from the repository's root. `pnpm reference` rewrites the part instead.
 */
export function expectGenerated(page, name, markdown) {
  const file = new URL(`../../../${page}`, import.meta.url);
  const text = readFileSync(file, 'utf8');
  const opening = `<!-- generated: ${name} -->\n`;
  expect(text).toContain(opening);
  const start = text.indexOf(opening) + opening.length;
  const end = text.indexOf('<!-- end generated -->', start);
  if (import.meta.env.MODE === 'rewrite') writeFileSync(file, `${text.slice(0, start)}${markdown}\n${text.slice(end)}`);
  else expect(text.slice(start, end), `${page} is stale: run "pnpm reference"`).toBe(`${markdown}\n`);
}
