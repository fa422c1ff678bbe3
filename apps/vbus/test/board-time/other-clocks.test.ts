import { expect, test } from 'vitest';
import { eventually } from '../clients/programs.js';
import { user } from '../command-line.js';

test('a command that has waited a second on a paused clock says so, once', async () => {
  const { ask, call, running } = await user().up('ezhr17en', '--clock', 'manual');
  await ask('/1Q\r', 100);
  await ask('/1Q\r/1Q\r', 0);
  await eventually(() => expect(running.stderr).toContain('because the clock is paused'));
  const { notes } = (await call('GET', '/api/notes')).body;
  expect(notes).toMatchObject([{ kind: 'clock-paused', count: 1, timeMs: 100 }]);
});

test('vbus clock pause ends a long advance, and those that wait behind it', async () => {
  const { up, vbus } = user();
  const { ask, call } = await up('ezhr17en');
  await ask('/1gJ1M1J0M1G0R\r');
  const advances = [1, 2].map(() => call('POST', '/api/clock', { advanceMs: 1e10 }));
  await eventually(async () => expect((await call('POST', '/api/clock', {})).body.nowMs).toBeGreaterThan(60_000));
  expect(await vbus('clock', 'pause')).toMatchObject({ status: 0, stdout: expect.stringContaining('paused') });
  const [first, second] = (await Promise.all(advances)).map(({ body }) => body.nowMs);
  expect([first < 1e10, second < 1e10]).toEqual([true, true]);
  const nowMs = async () => (await call('GET', '/api/clock')).body.nowMs;
  expect(await nowMs()).toBe(await nowMs());
});

test('a suspended rig is reported as suspended, with how to go on', async () => {
  const { up, vbus } = user();
  const { child } = (await up('ezhr17en')).running;
  child.kill('SIGSTOP');
  expect(await vbus('status')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(new RegExp(`is suspended.*kill -CONT ${child.pid}`)),
  });
});

test('a rig with no program refuses the auto clock, and keeps its own', async () => {
  const { call } = await user().up('ezhr17en');
  expect(await call('POST', '/api/clock', { mode: 'auto' })).toMatchObject({ status: 400 });
  expect((await call('GET', '/api/clock')).body.mode).toBe('real');
});
