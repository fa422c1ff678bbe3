import { readFileSync } from 'node:fs';

const page = readFileSync(new URL('../../../../docs/clients.md', import.meta.url), 'utf8');
export const SECTION = page.split(/^## /m).find((text) => text.startsWith('Commands that work'));
export const TABLE_RIG = /```yaml\n(.*?)```/s.exec(SECTION)[1].replace(/: 400\d/g, ': 0');
/** The rows of the table in docs/clients.md: the client, its command, and the keys that quit it. */
export const ROWS = [...SECTION.matchAll(/^\| (.+?) \| `(.+)` \|(.*)\|$/gm)].map((row) => row.slice(1));
/** Making a prefix takes long, so wine.test.ts runs this row in its own. */
export const WINE_ROW = ROWS.find(([, command]) => command.includes('--wine'));
export const IDENTITY = 'EZStepper AllMotion V7.21';
