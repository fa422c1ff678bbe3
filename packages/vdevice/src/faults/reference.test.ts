import { test } from 'vitest';
import { code } from '../../test/board-page.js';
import { expectGenerated, table } from '../../test/generated.js';
import { FAULT_KINDS } from './fault.js';

test('docs/faults.md lists every kind of fault', () => {
  const rows = Object.entries(FAULT_KINDS).map(([kind, { summary, keys }]) => [
    code(kind),
    summary,
    keys.map(code).join(', '),
  ]);
  expectGenerated('docs/faults.md', 'kinds', table(['Kind', 'Effect, with defaults', 'Its own keys'], rows));
});
