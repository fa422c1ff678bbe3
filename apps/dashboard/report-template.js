// Makes report.html: the built page in one file, with a slot for a run's data.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const hashOf = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

function replaced(html, pattern, text) {
  if (!pattern.test(html)) throw new Error(`the built page has no ${pattern}`);
  return html.replace(pattern, () => text);
}

function inlined(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  let html = read('index.html');
  const script = read(/<script [^>]*src="\/([^"]+)"/.exec(html)[1]);
  const style = read(/<link rel="stylesheet"[^>]*href="\/([^"]+)"/.exec(html)[1]);
  const licences = read('licenses.txt');
  if (/<\/(script|style)|<!--/i.test(script + style) || licences.includes('-->'))
    throw new Error('the page has text that would end its tag');
  // The policy allows this script and this style, and no request at all.
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  const icon = `data:image/svg+xml,${encodeURIComponent(read('icon.svg'))}`;
  const data = '<script type="application/gzip" id="report">%REPORT%</script>';
  html = replaced(html, /<title>/, `<meta http-equiv="Content-Security-Policy" content="${policy}">\n    <title>`);
  html = replaced(html, /\/icon\.svg/, icon);
  html = replaced(html, /<\/body>/, `  ${data}\n    <!--\n${licences}-->\n  </body>`);
  html = replaced(html, /<link rel="stylesheet"[^>]*>/, `<style>${style}</style>`);
  return replaced(html, /<script type="module"[^>]*><\/script>/, `<script type="module">${script}</script>`);
}

export const reportTemplate = {
  name: 'report-template',
  writeBundle: ({ dir }) => writeFileSync(join(dir, 'report.html'), inlined(dir)),
};
