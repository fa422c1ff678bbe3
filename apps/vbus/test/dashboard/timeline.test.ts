import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../clients/programs.js';
import { client, user } from '../command-line.js';
import { button, openDashboard, shows } from './browser.js';
import { openRig } from './reader.js';

async function stepper(axis = {}) {
  const devices = [{ id: 'x', model: 'ezhr17en', axes: [axis] }];
  const rig = await openRig({ buses: [{ name: 'bus', timing: 'instant', devices }] });
  return { rig, ...client(rig) };
}

const reading = (page, lane) => page.locator('.lane', { hasText: lane }).locator('.reading');

/** The point on the screen at a share of the time axis. */
async function spot(page, share, lane = 'axis 1') {
  const { x, y, width, height } = await page.locator('.lane', { hasText: lane }).locator('.strip').boundingBox();
  return [x + width * share, y + height / 2];
}

test('a page that is opened late shows the refused command, and a click on its note goes to that moment', async (context) => {
  const { rig, ask } = await stepper({ name: 'focus', unit: 'mm', perTurn: 51.2, start: 5 });
  await ask('/1V1000L5000J1A9000J0R\r', 4000);
  await ask('/1j8R\r', 96_000);
  const page = await openDashboard(context, rig);
  await shows(page.locator('.lines .note.error'), /refused "j8"/);
  await shows(page.locator('.physical'), '14.000 mm');
  await page.locator('.lines .note').click();
  await shows(page.locator('.moment b'), '4.000 s');
  await shows(page.locator('.physical'), '9.000 mm');
  await shows(reading(page, '1 focus'), '9.000 mm');
  await shows(page.locator('.lane .rate'), '1.000 mm/s');
  await shows(reading(page, 'driver1'), 'on');
  await shows(page.getByLabel('Time to show').locator(':checked'), '4 s');
  await button(page, 'Back to now').click();
  await shows(reading(page, 'driver1'), 'off');
});

test('the pointer reads values, the wheel zooms about it, and a click or a key sets the cursor', async (context) => {
  const { rig, ask } = await stepper();
  await ask('/1V1000L5000A10000R\r', 2500);
  await ask('/2Q\r', 7500);
  const page = await openDashboard(context, rig);
  const carriage = async () => Number((await reading(page, 'axis 1').textContent()).replace(',', ''));
  const isNear = (steps) => eventually(async () => expect(Math.abs((await carriage()) - steps)).toBeLessThan(30));
  await isNear(15_000);
  await page.mouse.move(...(await spot(page, 0.6)));
  await isNear(11_000);
  await page.mouse.click(...(await spot(page, 0.252, 'notes')));
  await shows(page.locator('.lines [aria-current="true"]'), /2\.500.*no board took/);
  await page.keyboard.press('Shift+ArrowRight');
  await shows(page.locator('.moment b'), '3.500 s');
  await page.mouse.move(...(await spot(page, 0.6)));
  await page.mouse.wheel(0, -500);
  await shows(page.getByLabel('Time to show').locator(':checked'), '2.23 s');
  await isNear(11_000);
  await page.keyboard.press('Escape');
  await shows(page.getByLabel('Time to show').locator(':checked'), 'All');
});

test('a thousand polls are one line, which opens to each of them', async (context) => {
  const { rig, call } = await stepper();
  const page = await openDashboard(context, rig);
  await call('POST', '/api/buses/bus/send', { text: '/1Q\r'.repeat(1000), lineEnd: false });
  await shows(page.locator('.lines li'), /×1,000 .*read the status → ready$/);
  await page.locator('.lines .count').click();
  await button(page, 'Show later lines').waitFor();
  expect(await page.locator('.lines li').count()).toBeLessThanOrEqual(200);
});

test('the buttons send the commands that they show', async (context) => {
  const { rig } = await stepper();
  const page = await openDashboard(context, rig);
  await page.getByLabel('By steps').fill('0');
  expect(await button(page, 'Jog +').isDisabled()).toBe(true);
  await page.getByLabel('By steps').fill('2,500');
  await page.getByLabel('To counter').fill('700');
  for (const [name, command, counter] of [
    ['Move', '/1A700R', '700'],
    ['Jog +', '/1P2500R', '3,200'],
    ['Home', '/1Z10000000R', '0'],
    ['Stop', '/1T', '0'],
  ]) {
    await shows(button(page, name).locator('code'), command);
    await button(page, name).click();
    await shows(page.locator('.lines .host code').last(), `${command}\\r`);
    await rig.advance(1000);
    await shows(page.locator('.counter'), counter);
  }
});

test("a board's levels, waits, changed settings and jams are told in words", async (context) => {
  const { rig, ask } = await stepper();
  await ask('/1V1234H01A5R\r');
  await rig.device('x').setInputs({ switch1: 1.5 });
  await rig.device('x').setJammed(1, true);
  const page = await openDashboard(context, rig);
  await shows(page.locator('.inputs .level').first(), '1.50 V high');
  await shows(reading(page, 'switch1'), '1.50 V high');
  await shows(page.locator('.waits'), /switch1 to go low/);
  await shows(page.locator('.settings [data-changed="true"]'), 'V1234Top speed · steps/s · default 305064');
  await shows(page.locator('.rig .board'), 'x jammed, busy');
});

test('after vbus has gone, a transcript can be saved, with its very last exchange', async (context) => {
  const { rig, ask } = await stepper();
  const page = await openDashboard(context, rig);
  await ask('/1A77R\r');
  await ask('/1?0\r');
  await rig.close();
  await shows(page.getByRole('alert'), /vbus has gone/);
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save transcript').click()]);
  const { cwd, read, vbus } = user();
  await download.saveAs(join(cwd, 'bus.vbus'));
  expect(read('bus.vbus')).toMatch(/`77\\x03\\r\\n\n$/);
  expect((await vbus('test', 'bus.vbus')).stdout).toBe('1 passed, 0 failed\n');
});
