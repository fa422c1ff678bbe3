import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { expectGenerated, table } from '../../../../packages/vdevice/test/generated.js';
import { need, run } from '../../test/clients/programs.js';
import { ROOT } from '../../test/command-line.js';
import { up } from '../up.js';
import { FAILURES, OPENAPI_PATH, OPENAPI_SUMMARY } from './openapi.js';
import { reportCall } from './report.js';
import { routes } from './routes.js';
import { streams } from './streams.js';

const PAGE = 'docs/control-api.md';

function keysOf(body) {
  if (!body) return '';
  if (!(body instanceof z.ZodObject)) return 'Any input names';
  return Object.keys(body.shape)
    .map((key) => `\`${key}\``)
    .join(', ');
}

test('the manual lists every call and failure', () => {
  const calls = [...routes, reportCall, ...streams, { path: OPENAPI_PATH, summary: OPENAPI_SUMMARY }];
  const rows = calls.map(({ method = 'GET', path, body, summary }) => [`\`${method} ${path}\``, keysOf(body), summary]);
  expectGenerated(PAGE, 'calls', table(['Call', 'Keys of the body', 'What it does or gives'], rows));
  expectGenerated(PAGE, 'failures', table(['Status', 'Cause'], Object.entries(FAILURES)));
});

test("the manual's curl commands release a halted move", async (context) => {
  need(context, 'curl');
  await using rig = await up(['ezhr17en'], { clock: 'manual' });
  const [, script] = /```sh\n(.*?)```/s.exec(readFileSync(join(ROOT, PAGE), 'utf8'));
  const env = { PATH: process.env.PATH, VBUS_CONTROL: rig.control, VBUS_TOKEN: rig.token };
  const { status, stdout } = await run('sh', ['-ec', script], { env });
  const answers = stdout.trim().split('\n');
  expect(status).toBe(0);
  expect(answers[2]).toContain('"position":0,"physical":5000');
  expect(answers[4]).toContain('"position":1000,"physical":6000');
});
