// Finds an FTDI adapter with Web Serial in headless Chromium, and asks board 1 who it is.
// Usage: node find-chromium.js SERIAL_NUMBER [--replug]. With --replug it first waits for the port to go and come back.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';

const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((part) => `--disable-${part}`);

/** A profile in which the user has once chosen the adapter for this site, since no script can work the chooser. */
function makeProfile(origin) {
  const folder = mkdtempSync(join(tmpdir(), 'profile-'));
  const adapter = { name: 'FT232R USB UART', vendor_id: 0x0403, product_id: 0x6001, serial_number: process.argv[2] };
  const exceptions = { serial_chooser_data: { [`${origin},*`]: { setting: { 'chosen-objects': [adapter] } } } };
  mkdirSync(join(folder, 'Default'));
  writeFileSync(join(folder, 'Default/Preferences'), JSON.stringify({ profile: { content_settings: { exceptions } } }));
  return folder;
}

async function countAfter(event, change) {
  const happened = new Promise((resolve) => navigator.serial.addEventListener(event, resolve));
  const before = (await navigator.serial.getPorts()).length;
  await Promise.all([window.vbus(change), happened]);
  return `${event}: ${before} to ${(await navigator.serial.getPorts()).length}`;
}

async function ask() {
  const port = (await navigator.serial.getPorts()).find((found) => found.getInfo().usbVendorId === 0x0403);
  if (!port) throw new Error('no adapter');
  await port.open({ baudRate: 9600 });
  await port.setSignals({ dataTerminalReady: false });
  await port.writable.getWriter().write(new TextEncoder().encode('/1&\r'));
  const reader = port.readable.getReader();
  let reply = '';
  while (!reply.endsWith('\n')) reply += String.fromCharCode(...(await reader.read()).value);
  return reply.slice(4, -3);
}

const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<title>Ask</title>'));
await once(server.listen(0, '127.0.0.1'), 'listening');
const origin = `http://127.0.0.1:${server.address().port}`;
const profile = makeProfile(origin);
const browser = await chromium.launchPersistentContext(profile, {
  executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
  args: [...QUIET, '--no-first-run'],
});
try {
  const page = await browser.newPage();
  await page.goto(origin);
  if (process.argv[3] === '--replug') {
    await page.exposeFunction('vbus', (change) => void execFileSync('vbus', ['fault', change]));
    console.log(await page.evaluate(`(${countAfter})('disconnect', 'unplug')`));
    console.log(await page.evaluate(`(${countAfter})('connect', 'clear')`));
  }
  console.log(await page.evaluate(ask));
} finally {
  await browser.close();
  server.close();
  rmSync(profile, { recursive: true, force: true });
}
