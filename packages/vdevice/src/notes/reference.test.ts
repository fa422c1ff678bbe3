import { test } from 'vitest';
import { expectGenerated, table } from '../../test/generated.js';
import { NOTE_KINDS } from './kinds.js';

test('the manual lists every kind of note', () => {
  const rows = ['error', 'warning', 'info'].flatMap((wanted) =>
    Object.entries(NOTE_KINDS)
      .filter(([, { level }]) => level === wanted)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([kind, { level, summary }]) => [`\`${kind}\``, level, summary]),
  );
  expectGenerated('docs/notes.md', 'kinds', table(['Kind', 'Level', 'What happened'], rows));
});
