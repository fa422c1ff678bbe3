import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Bench } from './board-time/bench.js';
import { Workbench } from './clients/workbench.js';
import { ROOT, ready, user } from './command-line.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms'))].map(([, text]) => text);
const examplesIn = (language, ...pages) => pages.flatMap((page) => blocks(page, language).map((text) => [page, text]));
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
];

test.each(examplesIn('yaml', 'README.md', 'docs/rig-files.md', 'docs/machine.md', 'docs/faults.md'))(
  'the rig in %s comes up',
  async (_, text) => {
    const { up, write } = user();
    write('vbus.yaml', text);
    expect((await up()).ready.buses[0].name).toBe('gantry');
  },
);

test.each(examplesIn('vbus', 'docs/transcripts.md', 'docs/faults.md'))(
  'the transcript in %s passes',
  async (_, text) => {
    const { vbus, write } = user();
    write('page.vbus', text);
    expect((await vbus('test', 'page.vbus')).stdout).toBe('1 passed, 0 failed\n');
  },
);

test.each(examplesIn('sh', 'docs/command-line.md', 'docs/faults.md', 'docs/own-boards.md', 'docs/reports.md'))(
  'the commands in %s succeed',
  async (_, text) => {
    const workbench = new Workbench();
    symlinkSync(join(ROOT, 'examples'), workbench.path('examples'));
    expect(await workbench.vbus('exec', 'ezhr17en', '--clock', 'manual', '--', 'sh', '-ec', text)).toMatchObject({
      status: 0,
    });
  },
);

test.each(examplesIn('sh', 'docs/board-time.md'))('the command in %s passes board time', async (_, text) => {
  expect(await new Bench().shell(text)).toMatchObject({ status: 0, stderr: expect.stringContaining('of board time') });
});

test('the state file in docs/rig-files.md, of version 1, opens with its program', async () => {
  const { up, write } = user();
  write('ezhr17en-1.json', blocks('docs/rig-files.md', 'json')[0]);
  const { ask } = await up('ezhr17en', '--state', '.', '--clock', 'manual');
  await ask('', 5000);
  expect(await ask('/1?2\r')).toBe(ready(5000));
});

test.each(pages.filter((page) => page.endsWith('.md')))('every link in %s leads to a file', (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});

test.each([
  ['model', 'BoardModel'],
  ['model', 'Hardware'],
  ['protocol', 'Protocol'],
  ['board', 'Board'],
  ['board', 'BoardContext'],
  ['motor', 'Motor'],
])('docs/own-boards.md names every member in %s.ts of %s', (file, name) => {
  const source = read(`packages/vdevice/src/board/${file}.ts`).replace(/@internal.*\n.*/g, '');
  const [body] = new RegExp(`^export interface ${name} .*?^}`, 'ms').exec(source);
  const members = [...body.matchAll(/^ {2}(?:readonly )?(\w+)/gm)].map(([, member]) => member);
  const page = read('docs/own-boards.md');
  expect(members).not.toEqual([]);
  expect(members.filter((member) => !new RegExp(`\`${member}[\`(]`).test(page))).toEqual([]);
});
