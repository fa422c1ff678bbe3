// Stores the five programs, presses the start switches, and follows the drawing. Run it with `vbus exec`.
import { constants, open, readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const { VBUS_PORT_PLOTTER, VBUS_CONTROL, VBUS_TOKEN } = process.env;
if (!VBUS_PORT_PLOTTER) {
  console.error('Run this under vbus: vbus exec rig.yaml -- node draw.js');
  process.exit(2);
}

const STORE_MS = 1100;
const POLL_MS = 50;
const STAGES = { 4: 'the star', 7: 'homing', 5: 'the small circle', 6: 'the large circle' };

const port = await open(VBUS_PORT_PLOTTER, constants.O_RDWR | constants.O_NOCTTY);

/** Sends one command, and returns the data of its reply: FF, "/0", status, data, ETX, CR, LF. */
async function ask(command) {
  await port.write(`${command}\r`);
  let reply = '';
  while (!reply.endsWith('\n')) {
    const { buffer, bytesRead } = await port.read();
    if (bytesRead === 0) throw new Error('the port has closed');
    reply += buffer.toString('latin1', 0, bytesRead);
  }
  const error = reply.charCodeAt(3) & 0x0f;
  if (error !== 0) throw new Error(`the board answered ${command} with error ${error}`);
  return reply.slice(4, -3);
}

async function setStartSwitches(level) {
  const response = await fetch(new URL('/api/devices/plotter/inputs', VBUS_CONTROL), {
    method: 'PATCH',
    headers: { authorization: `Bearer ${VBUS_TOKEN}`, 'content-type': 'application/json' },
    body: JSON.stringify({ 'axis2.adc1': level, 'axis2.adc2': level }),
  });
  if (!response.ok) throw new Error(await response.text());
}

// With --watch it waits before and after the drawing, so that you can follow it on the dashboard.
const keyboard = process.argv.includes('--watch') ? createInterface({ input: process.stdin }) : undefined;
const typedLines = keyboard?.[Symbol.asyncIterator]();

async function waitForEnter(prompt) {
  if (!typedLines) return;
  console.log(prompt);
  await typedLines.next();
}

await waitForEnter(`Open ${VBUS_CONTROL}/#token=${VBUS_TOKEN} and press Enter.`);

const slots = new Map();
for (const line of (await readFile(new URL('programs.txt', import.meta.url), 'utf8')).trim().split('\n')) {
  const [, slot, text] = /^\/1s(\d+)(.*)R$/.exec(line);
  slots.set(text, slot);
  await ask(line);
  await sleep(STORE_MS);
  console.log(`stored program ${slot}`);
}

/** Polls until the board has left a program, and returns the one that it is in now. */
async function programAfter(slot) {
  for (;;) {
    const running = slots.get(await ask('/1$'));
    if (running !== slot) return running;
    await sleep(POLL_MS);
  }
}

await ask('/1e0R');
await setStartSwitches('low');
let slot = await programAfter('0');
await setStartSwitches('high');
for (; slot !== '0'; slot = await programAfter(slot)) console.log(`program ${slot}: ${STAGES[slot]}`);
console.log('done');
await waitForEnter('Press Enter to end.');
keyboard?.close();
await port.close();
