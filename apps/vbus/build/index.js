// Bundles the program and the library. Only native packages stay outside, so the package installs alone and starts fast.
import { execSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { rigJsonSchema } from '@vbus/vdevice';
import { build } from 'esbuild';
import { shipNotices } from './notices.js';
import { shipTypes } from './types.js';

const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ['src/main.ts', 'src/index.ts'],
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Node keeps the source in memory, at two bytes a character if one comment is not ASCII. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 120,
  // zod is installed for the library's types alone: a bundled copy starts faster.
  external: Object.keys(dependencies).filter((name) => name !== 'zod'),
  metafile: true,
  define: { VBUS_VERSION: JSON.stringify(version) },
  // Bundled CommonJS packages ask for Node's own modules with require.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
shipNotices(Object.keys(metafile.inputs));
shipTypes((folder) => execSync(`tsc --emitDeclarationOnly --outDir ${folder}`, { stdio: 'inherit' }));
writeFileSync('dist/rig.schema.json', `${JSON.stringify(rigJsonSchema(), null, 2)}\n`);

cpSync('node_modules/@vbus/dashboard/dist', 'dist/dashboard', { recursive: true });

// The routes are TypeScript, so they are compiled by themselves before they can be asked for their description.
const describer = 'dist/describe-api.js';
await build({
  entryPoints: ['src/control/openapi.ts'],
  outfile: describer,
  bundle: true,
  format: 'esm',
  packages: 'external',
});
const { describeApi } = await import(`../${describer}`);
writeFileSync('dist/openapi.json', `${JSON.stringify(describeApi(), null, 2)}\n`);
rmSync(describer);
