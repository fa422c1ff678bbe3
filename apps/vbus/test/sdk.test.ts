import { createServer } from 'node:net';
import { ArgumentError, ConnectionError, connect, scan } from '@vbus/sdk';
import { expect, onTestFinished, test } from 'vitest';
import { behaviour, busOf, failure } from '../../../packages/sdk/test/behaviour.js';
import { up } from '../src/index.js';
import { scratchFolder } from './clients/programs.js';
import { user } from './command-line.js';

async function rigWith(bus, speed = 25) {
  const rig = await up({ buses: [bus] }, { speed, dir: scratchFolder() });
  onTestFinished(() => rig.close());
  return rig;
}

async function busAt(target, options = {}) {
  const bus = await connect(target, options);
  onTestFinished(() => bus.close());
  return bus;
}

behaviour('through a pseudo-terminal', async (model) => {
  const rig = await rigWith(busOf(model));
  return { bus: await busAt(rig.path()), world: rig.device(model) };
});

test.each([
  ['tcp', 'ezhr17en'],
  ['tcp', 'gen2'],
  ['rfc2217', 'ezhr17en'],
  ['rfc2217', 'kta290'],
])('over %s a %s is found and moved, and the end of the server is noticed', async (scheme, model) => {
  const rig = await rigWith({ ...busOf(model), [scheme]: 0 });
  const address = `${scheme}://127.0.0.1:${rig.buses[0][scheme]}`;
  const axis = (await busAt(address)).device(model).axis(1);
  await axis.moveTo(255);
  expect(await axis.position()).toBe(255);
  await axis.setSpeed(10);
  const outcome = failure(axis.moveTo(20_000));
  await rig.close();
  expect(await outcome).toBeInstanceOf(ConnectionError);
});

test('RFC 2217 carries the baud rate, so that a scan finds it', async () => {
  const rig = await rigWith({ ...busOf('kta290'), rfc2217: 0 });
  const address = `rfc2217://127.0.0.1:${rig.buses[0].rfc2217}`;
  const bus = await busAt(address, { baudRate: 9600, retries: 0 });
  await expect(bus.device('kta290').status()).rejects.toThrow('tried 9600');
  await bus.close();
  expect(await scan(address, { baudRates: [57_600], replyTimeoutMs: 150 })).toMatchObject([
    { model: 'kta290', baudRate: 57_600 },
  ]);
});

test('an unplugged adapter ends a move, and the port opens again once it is back', async () => {
  const rig = await rigWith(busOf('ezhr17en'));
  const axis = (await busAt(rig.path())).device('ezhr17en').axis(1);
  await axis.setSpeed(10);
  const outcome = failure(axis.moveTo(20_000));
  await rig.addFault({ kind: 'unplug' });
  expect(await outcome).toBeInstanceOf(ConnectionError);
  await rig.clearFaults();
  expect(await (await busAt(rig.path())).device('ezhr17en').axis(1).speed()).toBe(10);
});

test('a port that cannot be opened is named, with the cause', async () => {
  await expect(connect(`${scratchFolder()}/none`)).rejects.toThrow(/Cannot open .*none: No such file/);
  await expect(connect('udp://127.0.0.1:1')).rejects.toThrow(ArgumentError);
  const server = createServer((socket) => socket.resume().end());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  await expect(connect(`rfc2217://127.0.0.1:${server.address().port}`)).rejects.toThrow(ConnectionError);
});

test('vbus scan prints the boards on a port, and fails where none answers', async () => {
  const { up: start, vbus } = user();
  const [{ path }] = (await start('ezhr17en@1,12')).ready.buses;
  const { status, stdout } = await vbus('scan', path, '--timeout', '150');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^MODEL.*\nezhr17en +1 +9600 +EZStepper.*\nezhr17en +12 +9600 /);
  expect(await vbus('scan', path, '--baud', '115200', '--json')).toMatchObject({ status: 1, stdout: '[]\n' });
  expect(await vbus('scan', path, '--baud', '0')).toMatchObject({ status: 2 });
});
