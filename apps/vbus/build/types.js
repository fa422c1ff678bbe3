import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, posix } from 'node:path';

const OWN = 'cli';
const EMITTED = 'dist/emitted';

/**
 * Ships the declarations that the library's entry leads to. The workspace's packages are bundled and not installed,
 * so theirs come along, under relative names.
 */
export function shipTypes(emit) {
  emit(EMITTED);
  const pending = new Set([`${OWN}/index.js`]);
  for (const module of pending) {
    const [owner, ...path] = module.replace(/\.js$/, '.d.ts').split('/');
    const folder = owner === OWN ? EMITTED : `../../packages/${owner}/dist`;
    const text = readFileSync(posix.join(folder, ...path), 'utf8').replace(
      /(?<=from ['"]|import\(['"])(\.|@vbus\/)[^'"]*/g,
      (specifier) => {
        const here = posix.dirname(module);
        const target = specifier.startsWith('.')
          ? posix.join(here, specifier)
          : `${specifier.slice('@vbus/'.length)}/index.js`;
        pending.add(target);
        return `./${posix.relative(here, target)}`;
      },
    );
    const shipped = posix.join('dist/types', owner, ...path);
    mkdirSync(dirname(shipped), { recursive: true });
    writeFileSync(shipped, text);
  }
  writeFileSync('dist/index.d.ts', `export * from './types/${OWN}/index.js';\n`);
  rmSync(EMITTED, { recursive: true });
}
