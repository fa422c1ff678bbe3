import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, start } from '../clients/programs.js';
import { client, ROOT, ready } from '../command-line.js';
import { button, openDashboard, shows } from './browser.js';
import { openRig } from './reader.js';

async function stepper(context, axis = {}) {
  const rig = await openRig({ buses: [{ name: 'bus', devices: [{ id: 'x', model: 'ezhr17en', axes: [axis] }] }] });
  const page = await openDashboard(context, rig);
  const stateIs = (part) => eventually(async () => expect(await rig.device('x').state()).toMatchObject(part));
  return { rig, page, stateIs, ...client(rig) };
}

test('an axis moved over the serial port moves on the page', async (context) => {
  const { page, ask } = await stepper(context, { upper: 20_000 });
  const carriage = page.locator('.carriage');
  const before = await carriage.boundingBox();
  await ask('/1V10000A15000R\r', 500);
  await shows(page.locator('.velocity'), '10,000');
  await shows(page.getByLabel('Board state'), 'moving');
  await ask('', 2000);
  await shows(page.locator('.counter'), '15,000');
  await shows(page.locator('.physical'), '20,000');
  expect((await carriage.boundingBox()).x).toBeGreaterThan(before.x + 100);
  expect(await page.locator('.track').getAttribute('aria-label')).toContain('upper sensor at 20,000, tripped');
  await shows(page.locator('.speeds'), '9600 baud client at 9600');
});

test('a click on a switch releases a halted program', async (context) => {
  const { page, ask, stateIs } = await stepper(context);
  await ask('/1H01J1A1000R\r');
  await shows(page.locator('.running mark'), 'H01');
  await page.getByRole('switch', { name: 'switch1' }).click();
  await stateIs({ inputs: { switch1: 0 } });
  await ask('', 1000);
  expect(await ask('/1?0\r')).toBe(ready(1000));
  await shows(page.locator('.outputs li').first(), 'driver1 on');
  await button(page, 'Hand switch1 back to the mechanism').click();
  await stateIs({ driven: [], inputs: { switch1: 3.3 } });
});

test('switches and sliders work from the keyboard', async (context) => {
  const { page, stateIs } = await stepper(context);
  await page.getByRole('switch', { name: 'opto1' }).press('Space');
  await stateIs({ inputs: { opto1: 3.3 } });
  await shows(page.locator('.inputs li', { hasText: 'opto1' }).locator('.level'), '3.30 V high');
  for (const key of ['Tab', 'Home', 'ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
  await stateIs({ inputs: { opto1: 0.02 } });
});

test('a jam from the page shows as lost steps', async (context) => {
  const { page, ask, stateIs } = await stepper(context);
  await button(page, 'Jam axis 1').click();
  await stateIs({ axes: [{ jammed: true }] });
  await ask('/1A3000R\r', 1000);
  await shows(page.locator('.lost'), '3,000');
  await shows(page.locator('.physical'), '5,000');
  expect(await page.locator('.believed').count()).toBe(1);
});

test('settings and stored programs show, and a reset blanks them', async (context) => {
  const { page, ask } = await stepper(context);
  await ask('/1s3A100R\r', 2000);
  await ask('/1V1234R\r');
  await shows(page.locator('.programs dl'), '3A100');
  await shows(page.locator('.settings'), /V1234/);
  await button(page, 'Reset rig').click();
  await shows(page.getByLabel('Stored programs'), /None is stored/);
});

test('power and faults are set from the page, and a wrong fault is explained', async (context) => {
  const { page, ask, stateIs } = await stepper(context);
  await page.getByLabel('probability').fill('7');
  await button(page, 'Set fault').click();
  await shows(page.getByRole('alert'), /probability/);
  await page.getByLabel('probability').fill('');
  await button(page, 'Set fault').click();
  await shows(page.locator('.faults li'), /lost-command x/);
  expect(await ask('/1?0\r')).toBe('');
  await shows(page.locator('.faults li'), /struck 1×/);
  await button(page, 'Clear fault 1').click();
  await page.locator('.faults li').waitFor({ state: 'detached' });
  await page.getByRole('switch', { name: 'Power' }).click();
  await stateIs({ powered: false });
  await shows(page.locator('.rig .board'), 'x off');
});

test('the clock is stepped, sped up, run and paused from the page', async (context) => {
  const { page, call } = await stepper(context);
  const clockIs = (part) => eventually(async () => expect((await call('GET', '/api/clock')).body).toMatchObject(part));
  await button(page, 'Step').click();
  await shows(page.getByRole('timer'), '0.100 s');
  await page.getByLabel('Speed').selectOption({ label: '10×' });
  await button(page, 'Run').click();
  await clockIs({ mode: 'real', speed: 10 });
  await button(page, 'Pause').click();
  await clockIs({ mode: 'manual', speed: 10 });
});

test('the circle and star draws itself, by the command in the manual', async (context) => {
  const example = 'examples/circle-and-star';
  const words = ['apps/vbus/bin/vbus.js', 'exec', `${example}/rig.yaml`, '--speed', '100', '--', process.execPath];
  const running = start(process.execPath, [...words, join(example, 'draw.js'), '--watch'], { cwd: ROOT });
  await eventually(() => expect(running.stdout).toContain('press Enter'));
  const page = await openDashboard(context, { dashboard: /http\S+/.exec(running.stdout)[0] });
  running.child.stdin.write('\n');
  await eventually(() => expect(running.stdout).toContain('done'));
  await shows(page.locator('.legend .place'), /^3 strokes/);
  const [width, height] = await page.locator('.drawing canvas').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const ink = [...Array(data.length / 4).keys()].filter((pixel) => data[4 * pixel + 2] - data[4 * pixel] > 120);
    const span = (values) => Math.max(...values) - Math.min(...values);
    return [span(ink.map((pixel) => pixel % canvas.width)), span(ink.map((pixel) => Math.floor(pixel / canvas.width)))];
  });
  expect(width).toBeGreaterThan(180);
  expect(Math.abs(width - height)).toBeLessThan(3);
  running.child.stdin.write('\n');
  expect(await running.status).toBe(0);
});
