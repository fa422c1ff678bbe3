import { expect, test } from 'vitest';
import { Workbench } from './workbench.js';

test('a missing compiler is a warning with its fix, and the machine still passes', async () => {
  const bench = new Workbench().withoutCompiler();
  const { status, stdout } = await bench.vbus('doctor');
  expect(stdout).toMatch(/^ok +a pseudo-terminal carries bytes/m);
  expect(stdout).toMatch(/^warning .*no C compiler.*\n +fix: Install gcc or clang/m);
  expect(status).toBe(0);
});

test('a low descriptor limit is named', async () => {
  const { stdout } = await new Workbench().shell('ulimit -n 100; vbus doctor');
  expect(stdout).toMatch(/^warning +there is room for about 34 buses\n.*ulimit -n/m);
});

test("a bus is checked against the running rig's speed and faults, by name or by path", async () => {
  const bench = new Workbench();
  await bench.up('buses: [{ name: gantry, devices: [{ model: ezhr17en }] }]');
  const doctor = (port) => bench.vbus('doctor', port, '--dir', 'ports');
  expect(await doctor('gantry')).toMatchObject({ status: 0, stdout: expect.not.stringContaining('has it open') });
  await bench.shell('stty -F ports/gantry 115200');
  expect(await doctor('ports/gantry')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('fix: Set the client to 9600 baud'),
  });
  await bench.vbus('fault', 'unplug', 'bus=gantry', '--dir', 'ports');
  expect(await doctor('ports/gantry')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('vbus fault clear'),
  });
});
