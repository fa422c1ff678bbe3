import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** Where the built dashboard is. */
export function pageFolder(): string {
  return join(dirname(createRequire(import.meta.url).resolve('@vbus/cli')), 'dashboard');
}
