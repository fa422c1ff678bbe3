import { existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Bench } from './board-time/bench.js';
import { need } from './clients/programs.js';
import { ROOT } from './command-line.js';

/** Each fenced block of a page, with the comment above it. */
const blocksOf = (page) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^(?:<!-- ([^\n]*) -->\n)?```(\w+)\n(.*?)^```$/gms)].map(
    ([, label = '', language, text]) => ({ label, language, text }),
  );

/** A page may show a part of the output, and write `…` for what varies. A time with decimals varies too. */
function expectToShow({ stdout, stderr }, shown) {
  for (const part of shown.split(/[\n…]|[\d,]+\.\d+/)) expect(stdout + stderr).toContain(part);
}

const side = (diff, sign) =>
  diff
    .split(/^/m)
    .filter((line) => line.startsWith(sign))
    .map((line) => line.slice(1))
    .join('');

test("the README's Python program runs its hour as shown", async (context) => {
  need(context, 'cc', 'python:serial');
  const blocks = blocksOf('README.md');
  const index = blocks.findIndex(({ language }) => language === 'python');
  const [program, command, output] = blocks.slice(index).map(({ text }) => text);
  expect(program).toBe(readFileSync(join(ROOT, 'examples/one-hour/creep.py'), 'utf8'));
  const bench = new Bench();
  symlinkSync(join(ROOT, 'examples'), bench.path('examples'));
  const result = await bench.shell(command);
  expect(result).toMatchObject({ status: 0, stdout: 'at 60000 steps\n' });
  expect(result.stderr).toMatch(/vbus: 3,6\d\d\.\d s of board time/);
  expectToShow(result, output);
});

test('the walk-through fails with a report, and its CI job passes once the program is mended', async (context) => {
  need(context, 'cc', 'python:serial');
  const bench = new Bench();
  const blocks = blocksOf('docs/walk-through.md');
  const job = blocks.find(({ label }) => label === 'job').text;
  const [, jobCommand] = /run: (vbus .*\n)/.exec(job);
  const [, keptFolder] = /if: failure\(\)\n.* path: (\S+)/.exec(job);
  const jobRuns = [];

  for (const [index, { label, language, text }] of blocks.entries()) {
    const [key, value] = label.split(': ');
    if (language === 'diff') {
      bench.write(value, readFileSync(bench.path(value), 'utf8').replace(side(text, '-'), side(text, '+')));
    } else if (key === 'file') {
      bench.write(value, text);
    } else if (language === 'sh') {
      rmSync(bench.path(keptFolder), { recursive: true, force: true });
      const result = await bench.shell(text);
      expect(result.status, result.stderr).toBe(key === 'status' ? Number(value) : 0);
      expectToShow(result, blocks[index + 1].text);
      if (text === jobCommand) jobRuns.push([result.status, existsSync(join(bench.path(keptFolder), 'dose.html'))]);
    }
  }
  expect(jobRuns).toEqual([
    [1, true],
    [0, true],
  ]);
});
