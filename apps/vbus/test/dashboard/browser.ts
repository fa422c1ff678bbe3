import { execFileSync } from 'node:child_process';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { eventually, need } from '../clients/programs.js';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let browser: Promise<Browser> | undefined;

afterAll(async () => (await browser)?.close());

/** Opens a link in headless Chromium. The test fails if the page throws, breaks its policy or asks another server. */
export async function visit(context, link) {
  need(context, 'chromium');
  browser ??= chromium.launch({
    executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: QUIET,
  });
  const page = await (await browser).newPage({
    viewport: { width: 1440, height: 900 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.stack));
  page.on('dialog', (dialog) => troubles.push(`dialog: ${dialog.message()}`));
  page.on('console', (message) => message.text().includes('Content Security Policy') && troubles.push(message.text()));
  page.on(
    'request',
    (request) => new URL(request.url()).origin === new URL(link).origin || troubles.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(troubles).toEqual([]);
  });
  await page.goto(link);
  return page;
}

/** Waits until an element's text is this string, or matches this pattern. */
export function shows(locator, text) {
  return eventually(async () => {
    const shown = await locator.textContent();
    if (text instanceof RegExp) expect(shown).toMatch(text);
    else expect(shown).toBe(text);
  });
}

/** Opens a rig's dashboard, and waits until it follows the rig. */
export async function openDashboard(context, { dashboard }) {
  const page = await visit(context, dashboard);
  await shows(page.getByLabel('Connection'), 'Live');
  return page;
}

export function button(page, name) {
  return page.getByRole('button', { name, exact: true });
}
