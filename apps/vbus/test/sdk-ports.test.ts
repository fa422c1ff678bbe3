import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { connect } from '@vbus/sdk';
import { expect, onTestFinished, test } from 'vitest';
import { SerialPort } from '../../../packages/sdk/node_modules/serialport/dist/index.js';
import { RealPort } from '../src/hardware/real-port.js';
import { openPty } from '../src/ports/pty/index.js';
import { run, scratchFolder } from './clients/programs.js';
import { RecordingLine } from './clients/recording-line.js';
import { ROOT } from './command-line.js';

function cable() {
  const path = join(scratchFolder(), 'adapter');
  const pty = openPty(new RecordingLine(), [path]);
  onTestFinished(() => pty.close());
  return { path, pty };
}

// The adapter goes between two reads, as when the event loop is busy, so it is a read and not the poller that meets it.
test.each([
  ['a path', (path) => path],
  ['a SerialPort', (path) => new SerialPort({ path, baudRate: 9600 })],
  ['a SerialPort with VMIN at 0', (path) => new SerialPort({ path, baudRate: 9600, vmin: 0 })],
])('an unplug between two reads of %s is a disconnect', async (_, target) => {
  const { path, pty } = cable();
  const bus = await connect(target(path));
  bus.on('traffic', () => pty.setPlugged(false));
  const lost = new Promise((resolve) => bus.on('disconnect', resolve));
  pty.send(Buffer.from('x'));
  expect(await lost).toMatchObject({ name: 'ConnectionError' });
  expect(bus.isOpen).toBe(false);
});

test("an unplug between two reads of vbus's own is a lost port", async () => {
  const { path, pty } = cable();
  const port = await RealPort.open(path, 9600, () => pty.setPlugged(false));
  onTestFinished(() => port.close());
  pty.send(Buffer.from('x'));
  await expect(port.lost).rejects.toThrow(`lost ${path}`);
});

test('in a worker thread a serial path is refused with the reason, unless a test rig stands behind it', async () => {
  const url = (path) => pathToFileURL(join(ROOT, 'packages', path));
  const script = join(scratchFolder(), 'worker.mjs');
  writeFileSync(
    script,
    `import { isMainThread, Worker } from 'node:worker_threads';
    import { connect } from '${url('sdk/dist/index.js')}';
    import { createRig } from '${url('testing/dist/index.js')}';
    if (isMainThread) new Worker(new URL(import.meta.url));
    else {
      await connect('${cable().path}').catch((error) => console.log(String(error)));
      const { SerialPort } = await import('${url('sdk/node_modules/serialport/dist/index.js')}');
      createRig('ezhr17en', { serialport: SerialPort });
      console.log(await (await connect('/dev/ttyUSB0')).device('ezhr17en').axis(1).speed());
    }`,
  );
  expect(await run(process.execPath, [script])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^ConnectionError: Cannot open .*worker thread.*\n305064\n$/),
  });
});
