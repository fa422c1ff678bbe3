import { expect, test } from 'vitest';
import { eventually } from '../clients/programs.js';
import { client } from '../command-line.js';
import { button, openDashboard, shows, visit } from './browser.js';
import { openRig } from './reader.js';

test('the page says when vbus has gone, and reconnects to the next run on its port', async (context) => {
  const first = await openRig(['ezhr17en']);
  const page = await openDashboard(context, first);
  await first.close();
  await shows(page.getByRole('alert'), /vbus has gone/);
  const second = await openRig(['kta290'], { controlPort: Number(new URL(first.control).port), token: first.token });
  await shows(page.getByLabel('Connection'), 'Live');
  await shows(page.getByRole('alert'), '');
  await second.device('kta290-1').push(2, 250);
  await shows(page.locator('.physical').nth(1), '5,250');
});

test('without the token the page shows nothing of the rig, and says why', async (context) => {
  const rig = await openRig(['ezhr17en']);
  const page = await visit(context, `${rig.control}/`);
  await shows(page.getByRole('alert'), /lacks the token/);
  expect(await page.content()).not.toContain('ezhr17en');
  await page.goto(rig.dashboard);
  await shows(page.getByLabel('Connection'), 'Live');
});

test('a click on a path copies it', async (context) => {
  const rig = await openRig(['ezhr17en']);
  const page = await openDashboard(context, rig);
  await button(page, `Copy ${rig.path()}`).click();
  await shows(page.locator('.path small'), 'copied');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(rig.path());
});

test("a user's own board is drawn from what it declares, and its words stay text", async (context) => {
  const markup = '<img src=x onerror=alert(1)>';
  const heater = {
    name: 'heater',
    title: markup,
    addresses: [],
    protocol: {
      name: 'heater',
      lineEnd: '\n',
      example: () => 'hi',
      createSplitter: () => () => 'end',
      explainCommand() {},
      explainReply() {},
    },
    hardware: () => ({
      baudRate: 9600,
      axes: [],
      inputs: [{ name: 'door', summary: markup, kind: 'digital' }],
      outputs: [{ name: 'heat', summary: markup, unit: 'W' }],
    }),
    powerUp: (board) => ({
      receive() {},
      inputChanged: () => board.setOutput('heat', 40),
      report: () => ({ ready: false, error: markup, settings: { [markup]: markup }, programs: { 1: markup } }),
    }),
  };
  const page = await openDashboard(
    context,
    await openRig({ buses: [{ name: 'oven', devices: [{ model: 'heater' }] }] }, { models: [heater] }),
  );
  await shows(page.getByLabel('Board state'), `error: ${markup}`);
  await page.getByRole('switch', { name: 'door' }).click();
  await shows(page.locator('.outputs li'), 'heat 40 W');
  expect(await page.locator('.desk img').count()).toBe(0);
});

test.for([390, 1024, 1366])(
  'every model fits %d px in both themes, and each control has a name',
  async (width, context) => {
    const page = await openDashboard(
      context,
      await openRig(['ezhr17en', 'ez4axis', 'ezquad-servo', 'pmc005b4', 'kta290', 'gen2']),
    );
    await page.setViewportSize({ width, height: 900 });
    const backgrounds = new Set();
    for (const row of await page.locator('.rig .board').all()) {
      await row.click();
      await page.locator('.carriage').first().waitFor();
      await page.locator('.theme').click();
      backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
      const tooWide = (parts) =>
        parts.filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.className);
      await eventually(async () =>
        expect(await page.locator('html, .left, .bench, .side, .panel').evaluateAll(tooWide)).toEqual([]),
      );
      expect(await page.locator('body').ariaSnapshot()).not.toMatch(
        /- (button|switch|slider|combobox|textbox|searchbox|spinbutton)(?! ")/,
      );
    }
    expect(backgrounds.size).toBe(2);
  },
);

test('among 1,024 boards, one in trouble shows, and any can be found and followed', async (context) => {
  const devices = Array.from({ length: 16 }, (_, index) => ({ model: 'ezhr17en', address: index + 1 }));
  const rig = await openRig({ buses: Array.from({ length: 64 }, (_, index) => ({ name: `bus${index}`, devices })) });
  const page = await openDashboard(context, rig);
  await rig.device('bus40-7').setPower('off');
  await shows(page.getByLabel('Boards of bus40'), '15 ready, 1 off');
  expect(await page.locator('.rig .board').count()).toBe(16);
  await page.getByLabel('Find a board').fill('bus63-16');
  await page.locator('.rig .board').click();
  await client(rig).call('POST', '/api/buses/bus63/send', { text: '/@A4321R' });
  await rig.advance(1000);
  await shows(page.locator('.counter'), '4,321');
});
