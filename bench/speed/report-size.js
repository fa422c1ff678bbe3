import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withClient } from '../client.js';
import { figure, median } from '../figures.js';
import { rigFile, scratchFolder, withRig } from '../rig.js';
import { HOUR_MS } from './hour.js';

const EXCHANGES = 45_000;
const POLLS_PER_MOVE = 50;
const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

/** A fast clock spreads the polls over most of the hour, at uneven times, as a real program's are. */
function record(path, exchanges, boardMs) {
  return withRig([rigFile({ timing: 'instant' }), '--speed', '1000', '--report', path], (rig) =>
    withClient(rig.paths[0], async (client) => {
      for (let count = 0; count < exchanges; count++)
        client.ask(count % POLLS_PER_MOVE === 0 ? `/1A${(count * 7919) % 1_000_000}R\r` : '/1?0\r');
      await rig.advance(Math.max(0, boardMs - (await rig.call('GET', 'clock')).nowMs));
    }),
  );
}

async function openingMs(path, times) {
  const { chromium } = createRequire(new URL('../../apps/vbus/', import.meta.url))('playwright-core');
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: QUIET });
  try {
    const timesMs = [];
    while (timesMs.length < times) {
      const page = await browser.newPage({ viewport: { width: 1366, height: 680 } });
      await page.goto(pathToFileURL(path).href);
      await page.waitForFunction(
        () => document.querySelector('.lines li') && document.querySelector('.lane canvas[width]'),
      );
      timesMs.push(await page.evaluate(() => performance.now()));
      await page.close();
    }
    return median(timesMs);
  } finally {
    await browser.close();
  }
}

export async function* reportSize(scaled) {
  const path = join(scratchFolder(), 'hour.html');
  await record(path, scaled(EXCHANGES), scaled(HOUR_MS));
  const [megabytes, openMs] = [statSync(path).size / 1e6, await openingMs(path, scaled(5))];
  yield {
    what: 'The report of an hour of polling: 45,000 exchanges, and a move in every 50',
    target: 'at most 5 MB; opens within 2 s',
    result: `${figure(megabytes, 2)} MB; ${figure(openMs)} ms`,
    holds: megabytes <= 5 && openMs <= 2000,
  };
}
