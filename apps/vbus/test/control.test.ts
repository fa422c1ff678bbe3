import { once } from 'node:events';
import { request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { up } from '../src/index.js';
import { busy, client, ready } from './command-line.js';

async function manualRig() {
  const rig = await up({ buses: [{ name: 'bus', devices: [{ id: 'x', model: 'ezhr17en' }] }] }, { clock: 'manual' });
  onTestFinished(rig.close);
  return { rig, ...client(rig) };
}

test('a device shows its counter, carriage, inputs and outputs', async () => {
  const { call, ask } = await manualRig();
  await ask('/1J1A300R\r');
  expect((await call('GET', '/api/devices/x')).body).toMatchObject({
    id: 'x',
    model: 'ezhr17en',
    address: 1,
    powered: true,
    axes: [{ position: 300, physical: 5300, velocity: 0, moving: false }],
    inputs: { switch1: 3.3, opto1: 0 },
    outputs: { driver1: 1, driver2: 0 },
  });
});

test('inputs, jams, pushes, power and reset reach the board', async () => {
  const { call, ask } = await manualRig();
  await call('PATCH', '/api/devices/x/inputs', { switch2: 'low', opto2: 2.5 });
  expect(await ask('/1?4\r')).toBe(ready(0b1001));
  await call('PATCH', '/api/devices/x/axes/1', { jammed: true, push: -40 });
  await ask('/1P500R\r');
  expect(await ask('/1?8\r')).toBe(ready(-40));
  await call('POST', '/api/devices/x/power', { state: 'off' });
  expect(await ask('/1?4\r')).toBe('');
  await call('POST', '/api/reset');
  expect(await ask('/1?4\r')).toBe(ready(0b0011));
});

test('a manual clock moves only as it is told, and advances asked for together add up', async () => {
  const { call, ask } = await manualRig();
  expect([await ask('/1Q\r', 0), await ask('', 20)]).toEqual(['', ready()]);
  await Promise.all([1, 2, 3].map(() => call('POST', '/api/clock', { advanceMs: 100 })));
  expect((await call('GET', '/api/clock')).body).toEqual({ mode: 'manual', speed: 1, nowMs: 320 });
});

test('faults are set, listed and cleared', async () => {
  const { call, ask } = await manualRig();
  const { body: fault } = await call('POST', '/api/faults', { kind: 'lost-reply', device: 'x' });
  expect(await ask('/1Q\r')).toBe('');
  expect((await call('GET', '/api/faults')).body).toEqual([{ ...fault, bus: 'bus', strikes: 1 }]);
  expect((await call('DELETE', `/api/faults/${fault.id}`)).body).toEqual([]);
  expect(await ask('/1Q\r')).toBe(ready());
});

test.each([
  ['GET', '/api/devices/y', undefined, 404, 'unknown device "y"'],
  ['PATCH', '/api/devices/x/inputs', { swich2: 'low' }, 400, 'did you mean "switch2"?'],
  ['PATCH', '/api/devices/x/inputs', { switch2: 'up' }, 400, 'switch2: expected "low", "high", "auto" or a number'],
  ['PATCH', '/api/devices/x/axes/2', { jammed: true }, 404, 'x has no axis 2'],
  ['PATCH', '/api/devices/x/axes/1', { jamed: true }, 400, 'did you mean "jammed"?'],
  ['POST', '/api/devices/x/power', {}, 400, 'state: this key is required'],
  ['POST', '/api/clock', { advanceMs: -1 }, 400, 'advanceMs: expected at least 0'],
  ['POST', '/api/clock', '{"advanceMs":', 400, 'not JSON'],
  ['POST', '/api/clock', ' '.repeat(70_000), 413, 'at most 65536 bytes'],
  ['DELETE', '/api/faults/9', undefined, 404, 'no fault 9'],
  ['GET', '/api/nothing', undefined, 404, 'there is no GET /api/nothing'],
])('a bad %s %s is refused with its cause (%#)', async (method, path, body, status, error) => {
  const { call } = await manualRig();
  expect(await call(method, path, body)).toMatchObject({ status, body: { error: expect.stringContaining(error) } });
});

test.each([
  ['no token', () => ({}), 401],
  ['a wrong token', (token) => ({ authorization: `Bearer ${'0'.repeat(token.length)}` }), 401],
  ['a foreign Host', (token) => ({ authorization: `Bearer ${token}`, host: 'vbus.example' }), 403],
  ['a foreign Origin', (token) => ({ authorization: `Bearer ${token}`, origin: 'http://vbus.example' }), 403],
])('a call with %s is refused, and changes nothing', async (_, headersFor, status) => {
  const { rig } = await manualRig();
  const sent = request(`${rig.control}/api/devices/x/power`, { method: 'POST', headers: headersFor(rig.token) });
  const [response] = await once(sent.end('{"state": "off"}'), 'response');
  expect([response.resume().statusCode, (await rig.device('x').state()).powered]).toEqual([status, true]);
});

test('the library drives the same world', async () => {
  const { rig, ask } = await manualRig();
  expect(await ask('/1H02P10R\r')).toBe(busy());
  await rig.device('x').setInputs({ switch2: 'low' });
  await rig.advance(100);
  expect(await ask('/1?0\r')).toBe(ready(10));
  await rig.addFault({ kind: 'power-loss' });
  expect((await rig.device('x').state()).powered).toBe(false);
  await rig.clearFaults();
  expect(await ask('/1?0\r')).toBe(ready(0));
  await expect(rig.advance(Number.NaN)).rejects.toThrow('expected a number');
});
