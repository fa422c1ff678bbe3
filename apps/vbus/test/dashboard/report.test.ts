import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { defineRig, Simulation } from '@vbus/vdevice';
import { runOf } from '@vbus/vdevice/journal';
import { expect, test } from 'vitest';
import { ReportFile } from '../../src/report/report-file.js';
import { eventually, need, run, scratchFolder } from '../clients/programs.js';
import { client, ROOT, user } from '../command-line.js';
import { button, shows, visit } from './browser.js';
import { openRig } from './reader.js';

const MARKUP = '</script><!--<img src=x onerror=alert(1)>$&';
const TRANSCRIPT = String.raw`# vbus transcript 1
devices: [{ id: x, model: ezhr17en }]
---
case moves
> /1A100R\r
< \xff/0@\x03\r\n
case is wrong
> /1z55R\r
< \xff/0@7\x03\r\n
case comes after
> /1A100R\r
< \xff/0@\x03\r\n
`;

const open = (context, ...path) => visit(context, pathToFileURL(join(...path)).href);
const runsIn = (html) => JSON.parse(gunzipSync(Buffer.from(/id="report">([^<]*)/.exec(html)[1], 'base64'))).runs;
const bytesIn = (html) => runsIn(html)[0].journal.traffic?.texts.map(({ bytes }) => bytes);

test("a failed program's report opens from disk, and text from the wire stays text", async (context) => {
  const { cwd, vbus } = user();
  const script = `printf '%s\\r' '${MARKUP}' /1z42R > "$VBUS_PORT_EZHR17EN"; exit 3`;
  const rig = 'buses: [{ name: ezhr17en, timing: instant, devices: [{ model: ezhr17en }] }]';
  writeFileSync(join(cwd, 'rig.yaml'), rig);
  const { status, stderr } = await vbus('exec', 'rig.yaml', '--report', 'out/run.html', '--', 'sh', '-c', script);
  expect(status).toBe(3);
  expect(stderr).toContain(join(cwd, 'out/run.html'));
  expect(stderr).not.toContain('token');
  const page = await open(context, cwd, 'out/run.html');
  await shows(page.locator('.run b'), 'rig.yaml -- sh (exit status 3)');
  await shows(page.locator('.lines code').first(), `${MARKUP}\\r`);
  await shows(page.locator('.counter'), '42');
  expect(await page.locator('.desk img').count()).toBe(0);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('after %s the report has the whole run, resets and all', async (signal) => {
  const { up, read } = user();
  const { ask, call, end, ready } = await up('ezhr17en', '--clock', 'manual', '--report', 'run.html');
  await ask('/1z1R\r');
  await call('POST', '/api/reset');
  await ask('/1z2R\r');
  await end(signal);
  expect(bytesIn(read('run.html'))).toEqual(expect.arrayContaining(['/1z1R\\r', '/1z2R\\r']));
  expect(JSON.stringify(runsIn(read('run.html')))).not.toContain(ready.token);
});

test.each([
  ['rig.yaml', 'ends in .html'],
  ['folder.html', 'not a file'],
  ['rig.yaml/run.html', 'cannot write the report'],
])('--report %s is refused before the program runs', async (name, cause) => {
  const { cwd, vbus, write, read } = user();
  write('rig.yaml', 'mine');
  mkdirSync(join(cwd, 'folder.html'));
  const result = await vbus('exec', 'ezhr17en', '--report', name, '--', 'touch', 'ran');
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect([read('rig.yaml'), existsSync(join(cwd, 'ran'))]).toEqual(['mine', false]);
});

test('a report that cannot be written at the end fails a run that passed', async () => {
  const result = await user().vbus('exec', 'ezhr17en', '--report', 'run.html', '--', 'mkdir', 'run.html');
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot write the report') });
});

test('the report of vbus test opens at the case that failed, among several transcripts', async (context) => {
  const { cwd, vbus, write } = user();
  write('good.vbus', TRANSCRIPT.split('case is wrong')[0]);
  write('bad.vbus', TRANSCRIPT);
  expect((await vbus('test', 'good.vbus', 'bad.vbus', '--report', 'run.html')).status).toBe(1);
  const page = await open(context, cwd, 'run.html');
  await shows(page.getByLabel('Run', { exact: true }).locator(':checked'), 'FAILED bad.vbus');
  await shows(page.locator('.marks [aria-current="true"]'), 'is wrong');
  await shows(page.locator('.lines .failure'), /Failed at bad\.vbus:9/);
  await shows(page.locator('.counter'), '55');
  await page.getByLabel('Run', { exact: true }).selectOption({ label: 'good.vbus' });
  await shows(page.locator('.marks ol'), 'moves');
});

test('the report since a mark holds that test alone', async () => {
  const rig = await openRig(['ezhr17en']);
  const { ask, call } = client(rig);
  const headers = { authorization: `Bearer ${rig.token}` };
  await ask('/1z1R\r');
  const { body: mark } = await call('POST', '/api/marks', { label: 'second' });
  expect(mark).toEqual({ id: 1, label: 'second', timeMs: 100 });
  await ask('/1?0\r');
  const html = await (await fetch(`${rig.control}/api/report?mark=1`, { headers })).text();
  expect(runsIn(html)).toMatchObject([{ title: 'second', fromMs: 100 }]);
  expect(bytesIn(html)).toEqual(['/1?0\\r', '\\xff/0`1\\x03\\r\\n']);
  for (const id of ['2', 'last']) expect((await call('GET', `/api/report?mark=${id}`)).status).toBe(404);
  expect((await call('POST', '/api/marks', {})).status).toBe(400);
  expect((await fetch(`${rig.control}/api/report`)).status).toBe(401);
});

test('rigTest writes a report for the test that fails, and prints its path', async () => {
  const cwd = scratchFolder();
  symlinkSync(join(ROOT, 'examples/node_modules'), join(cwd, 'node_modules'));
  const suite = `import { rigTest } from '@vbus/testing/vitest';
    const test = rigTest('ezhr17en');
    test('passes', () => {});
    test('../is wrong', async ({ rig }) => { rig.port().write('/2Q\\r'); await rig.advance(50); throw new Error('no reply'); });`;
  writeFileSync(join(cwd, 'stage.test.mjs'), suite);
  const vitest = [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--no-cache'];
  const { stderr } = await run(process.execPath, vitest, { cwd, env: { PATH: process.env.PATH, NO_COLOR: '1' } });
  const [, name, ...others] = readdirSync(join(cwd, 'vbus-reports')).sort();
  expect([name, others]).toEqual([expect.stringMatching(/^is-wrong-\w+\.html$/), []]);
  const path = join(cwd, 'vbus-reports', name);
  expect(stderr).toContain(path);
  expect(runsIn(readFileSync(path, 'utf8'))[0].journal.events).toMatchObject([
    { type: 'note' },
    { failure: 'no reply' },
  ]);
});

test('an hour of polling makes under 5 MB, and where the oldest motion is dropped the page says so', async (context) => {
  need(context, 'chromium');
  const devices = [1, 2].map((address) => ({ id: `b${address}`, model: 'ezhr17en', address }));
  const simulation = new Simulation(defineRig({ buses: [{ name: 'bus', devices }] }).resolve(), { journal: 'usual' });
  const send = (line, waitMs) => {
    simulation.bus().write(Buffer.from(`${line}\r`));
    simulation.clock.advance(waitMs);
  };
  send('/1V12345P0R', 100);
  send('/2gP10D10M200G0R', 100);
  // Each answer differs, and so does each pause, as with a real program.
  for (let count = 0; count < 45_000; count++) send('/1?0', 80 + Math.sin(count));
  const file = new ReportFile(join(scratchFolder(), 'hour.html'));
  await file.write([runOf(simulation, 'an hour')]);
  expect(statSync(file.path).size).toBeLessThan(5e6);
  const page = await open(context, file.path);
  await shows(page.locator('.lines .count'), '×45,000');
  await shows(
    page.locator('.timeline .losses'),
    /The journal was full: [\d,]+ pieces of motion before [\d.]+ s were dropped/,
  );
  await button(page, 'Fold repeats').click();
  await eventually(async () => expect(await page.locator('.lines li').count()).toBe(100));
});

test('vbus status prints the link, and so does vbus exec on a terminal', async (context) => {
  const { up, vbus } = user();
  const { ready } = await up('ezhr17en');
  expect((await vbus('status')).stdout).toContain(ready.dashboard);
  need(context, 'script');
  const words = ['script', '-qec', '"$NODE" "$VBUS" exec ezhr17en -- true', '/dev/null'];
  const env = { PATH: process.env.PATH, NODE: process.execPath, VBUS: join(ROOT, 'apps/vbus/bin/vbus.js') };
  expect((await run(words[0], words.slice(1), { env })).stdout).toMatch(/http:\/\/127\.0\.0\.1:\d+\/#token=\w+/);
});
