// Bundles the program and the library. Only native packages stay outside, so the package installs alone and starts fast.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { rigJsonSchema } from '@vbus/vdevice';
import { build } from 'esbuild';

const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist', { recursive: true, force: true });
await build({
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
  external: Object.keys(dependencies),
  define: { VBUS_VERSION: JSON.stringify(version) },
  // Bundled CommonJS packages ask for Node's own modules with require.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  logLevel: 'warning',
});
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
const { describeApi } = await import(`./${describer}`);
writeFileSync('dist/openapi.json', `${JSON.stringify(describeApi(), null, 2)}\n`);
rmSync(describer);
