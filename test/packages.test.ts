import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publint } from 'publint';
import { describe, expect, test } from 'vitest';
import { run } from '../apps/vbus/test/clients/programs.js';
import { ROOT } from '../apps/vbus/test/command-line.js';

const read = (...parts) => readFileSync(join(ROOT, ...parts), 'utf8');
const manifest = (folder) => JSON.parse(read(folder, 'package.json'));
const published = ['apps', 'packages']
  .flatMap((parent) => readdirSync(join(ROOT, parent)).map((name) => `${parent}/${name}`))
  .filter((folder) => existsSync(join(ROOT, folder, 'package.json')) && !manifest(folder).private);

describe.each(published)('%s', (folder) => {
  test('passes publint', async () => {
    const { messages } = await publint({ pkgDir: join(ROOT, folder), pack: 'npm', level: 'warning' });
    expect(messages).toEqual([]);
  });

  const [, example] = /^```js\n(.*?console\.log.*?)^```$/ms.exec(read(folder, 'README.md')) ?? [];
  if (example) {
    test("prints what its README's comments say", async () => {
      const expected = [...example.matchAll(/console\.log.*; \/\/ (.*)$/gm)]
        .map(([, output]) => `${output}\n`)
        .join('');
      const options = { cwd: join(ROOT, folder), env: { PATH: process.env.PATH } };
      const result = await run(process.execPath, ['--input-type=module', '-e', example], options);
      expect(result).toEqual({ status: 0, stdout: expected, stderr: '' });
    });
  }
});

test('the repository as a package has the dependencies and files of the program', () => {
  const [root, program] = [manifest('.'), manifest('apps/vbus')];
  expect(root.dependencies).toEqual(program.dependencies);
  expect(root.files).toEqual(program.files.map((name) => `apps/vbus/${name}`));
});
