import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Handler } from 'hono';
import { pageFolder } from '../report/page-folder.js';

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const POLICY = [
  ...['script-src', 'style-src', 'img-src', 'connect-src'].map((directive) => `${directive} 'self'`),
  ...['default-src', 'base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
].join('; ');

/** Serves the dashboard. A request only picks a name from the folder's listing, so it cannot lead out of the folder. */
export function pageFiles(): Handler {
  return async (context) => {
    const { path } = context.req;
    if (path.startsWith('/api/')) return context.notFound();
    const folder = pageFolder();
    const wanted = path === '/' ? 'index.html' : path.slice(1);
    const name = (await readdir(folder)).find((listed) => listed === wanted);
    if (name === undefined) return context.notFound();
    return context.body(await readFile(join(folder, name), 'utf8'), 200, {
      'Content-Type': MEDIA_TYPES[extname(name)] ?? 'text/plain; charset=utf-8',
      'Content-Security-Policy': POLICY,
      'X-Content-Type-Options': 'nosniff',
      'Referrer-Policy': 'no-referrer',
      'Cache-Control': 'no-cache',
    });
  };
}
