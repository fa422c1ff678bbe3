import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, scratchFolder } from '../../test/clients/programs.js';
import { latin1, RecordingLine } from '../../test/clients/recording-line.js';
import { openPty } from './pty/index.js';
import { openSerial } from './serial.js';

/** A pseudo-terminal stands in for the cable, and `host` is what its far end hears. */
async function setUp() {
  const [host, line] = [new RecordingLine(), new RecordingLine()];
  const path = join(scratchFolder(), 'adapter');
  const cable = openPty(host, [path]);
  line.speed = 38_400;
  const port = await openSerial(line, path);
  line.echoTo = port;
  onTestFinished(() => port.close().then(() => cable.close()));
  return { host, line, cable, port };
}

test("bytes pass both ways at the boards' speed", async () => {
  const { host, cable } = await setUp();
  cable.send(latin1('ping'));
  await eventually(() => expect(host.heard).toBe('PING'));
  expect(cable.baudRate()).toBe(38_400);
});

test('the device follows the boards to a new speed', async () => {
  const { line, cable } = await setUp();
  line.speed = 115_200;
  await eventually(() => expect(cable.baudRate()).toBe(115_200));
});

test('nothing is sent while unplugged', async () => {
  const { host, port } = await setUp();
  port.setPlugged(false);
  port.send(latin1('lost'));
  port.setPlugged(true);
  port.send(latin1('kept'));
  await eventually(() => expect(host.heard).toBe('kept'));
});

test('a device that vanishes is reported, and used again when it is back', async () => {
  const { host, line, cable, port } = await setUp();
  cable.setPlugged(false);
  await eventually(() => expect(line.notes).toEqual([expect.stringMatching(/^lost /)]));
  cable.setPlugged(true);
  await eventually(() => expect(port.hasClient()).toBe(true));
  cable.send(latin1('again'));
  await eventually(() => expect(host.heard).toBe('AGAIN'));
});

test('a missing device is refused by name', async () => {
  const path = join(scratchFolder(), 'none');
  await expect(openSerial(new RecordingLine(), path)).rejects.toThrow(`cannot open the serial port ${path}`);
});
