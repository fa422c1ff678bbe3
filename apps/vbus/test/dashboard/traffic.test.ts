import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../clients/programs.js';
import { client, user } from '../command-line.js';
import { button, openDashboard, shows } from './browser.js';
import { openRig } from './reader.js';

async function logged(context, timing = 'frame') {
  const rig = await openRig({ buses: [{ name: 'bus', timing, devices: [{ id: 'x', model: 'ezhr17en' }] }] });
  const page = await openDashboard(context, rig);
  const bytesAre = (texts) =>
    eventually(async () => expect(await page.locator('.lines code').allTextContents()).toEqual(texts));
  return { rig, page, bytesAre, ...client(rig) };
}

test('<script> sent on the wire is shown as text', async (context) => {
  const { page, ask, bytesAre } = await logged(context);
  await ask('<script>alert(1)</script><img src=x onerror=alert(2)>\r', 2000);
  await bytesAre(['<script>alert(1)</script><img src=x onerror=alert(2)>\\r']);
  await shows(page.locator('.lines .note').first(), /<\/?script>/);
  expect(await page.locator('#app script, .lines img').count()).toBe(0);
});

test('a reply that comes a byte at a time is one line with its meaning, as text or hex', async (context) => {
  const { page, ask, bytesAre } = await logged(context, 'byte');
  await ask('/1?0\r');
  await bytesAre(['/1?0\\r', '\\xff/0`0\\x03\\r\\n']);
  await shows(page.locator('.lines .host .meaning'), /position/);
  await shows(page.locator('.lines .board .meaning'), /ready/);
  await button(page, 'Hex').click();
  await bytesAre(['2f 31 3f 30 0d', 'ff 2f 30 60 30 03 0d 0a']);
});

test('the log can be filtered, and paused without loss', async (context) => {
  const { page, ask, bytesAre } = await logged(context);
  await page.getByLabel('Filter the traffic').fill('/1');
  await ask('/1?0\r');
  await bytesAre(['/1?0\\r']);
  await button(page, 'Pause the log').click();
  await ask('/1A5R\r');
  await shows(page.locator('.counter'), '5');
  await bytesAre(['/1?0\\r']);
  await button(page, 'Pause the log').click();
  await bytesAre(['/1?0\\r', '/1A5R\\r']);
});

test('a typed command reaches the board, and Up brings it back', async (context) => {
  const { rig, page } = await logged(context, 'instant');
  const line = page.getByLabel('Command for bus');
  await line.fill('/1z77R');
  await line.press('Enter');
  await shows(page.locator('.counter'), '77');
  expect((await rig.device('x').state()).axes[0].position).toBe(77);
  expect(await line.inputValue()).toBe('');
  await line.press('ArrowUp');
  expect(await line.inputValue()).toBe('/1z77R');
});

test('a saved transcript starts at the last reset, and passes vbus test', async (context) => {
  const { rig, page, ask } = await logged(context);
  await ask('/1z9R\r');
  await rig.reset();
  await ask('/1V1000P5000R\r', 1234);
  await ask('/1?0\r', 5000);
  await ask('/1?0\r');
  await shows(page.locator('.lines code').last(), '\\xff/0`5000\\x03\\r\\n');
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save transcript').click()]);
  const { cwd, read, vbus } = user();
  await download.saveAs(join(cwd, download.suggestedFilename()));
  expect(read('bus.vbus')).toMatch(/^# vbus transcript 1\n/);
  expect(read('bus.vbus').match(/^> .*/gm)).toEqual(['> /1V1000P5000R\\r', '> /1?0\\r', '> /1?0\\r']);
  expect(await vbus('test', 'bus.vbus')).toMatchObject({ status: 0, stdout: '1 passed, 0 failed\n' });
});
