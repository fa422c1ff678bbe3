import { readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { need } from './programs.js';
import { IDENTITY, TABLE_RIG, WINE_ROW } from './table.js';
import { Workbench } from './workbench.js';

const RIG = `buses:
  - { name: stage, as: /dev/ttyUSB0, usb: { serial: A1B2C3 }, devices: [{ model: ezhr17en }] }
  - { name: pump, usb: { id: 2341:0043, serial: "007", product: 'The "Pump"' }, devices: [{ model: gen2 }] }`;
const LIST = "{ wine list-win32.exe; wine reg query 'HKLM\\HARDWARE\\DEVICEMAP\\SERIALCOMM'; } | grep 'COM4[01]'";
const STAGE =
  'COM40 | FTDIBUS\\VID_0403+PID_6001+A1B2C3A\\0000 | FTDIBUS\\COMPORT&VID_0403&PID_6001 | USB Serial Port (COM40)';
const PUMP = 'COM41 | USB\\VID_2341&PID_0043\\007 | USB\\VID_2341&PID_0043 | The "Pump" (COM41)';

// Making a prefix takes long, so one serves all of this.
test("the table's row gets an answer, and Wine lists just the ports from --wine that are plugged in", {
  timeout: 300_000,
}, async (context) => {
  need(context, 'wine', 'x86_64-w64-mingw32-gcc');
  const bench = new Workbench().forClients();
  const links = bench.path('home/.wine/dosdevices');
  const linesOf = (file) => readFileSync(bench.path(file), 'utf8').split(/\s*\n/).filter(Boolean).sort();
  const listed = (name, details) => [
    `dos ${name}`,
    `class ${details}`,
    `interface ${details}`,
    `    \\Device\\vbus${name}    REG_SZ    ${name}`,
  ];
  const stopWine = () => bench.shell('wineserver -k; wineserver -w');
  onTestFinished(stopWine);
  writeFileSync(bench.path('vbus.yaml'), RIG);
  const build = `for name in ask list; do
    x86_64-w64-mingw32-gcc -DWIN32_LEAN_AND_MEAN -o $name-win32.exe $name-win32.c -lsetupapi; done`;
  expect(await bench.shell(build)).toMatchObject({ status: 0, stderr: '' });

  writeFileSync(bench.path('rig.yaml'), TABLE_RIG);
  expect(await bench.shell(WINE_ROW[1])).toMatchObject({ status: 0, stdout: expect.stringContaining(IDENTITY) });
  expect(readdirSync(links)).not.toContain('com3');
  await stopWine();

  // Wine makes a COM port of each /dev/ttyUSBn that it sees when it starts.
  // Its services would hold a pipe for some seconds more.
  expect(await bench.shell('vbus exec -- wine cmd /c exit > /dev/null 2>&1')).toMatchObject({ status: 0 });
  const dead = (await bench.shell(`find '${links}' -name 'com*' -xtype l`)).stdout;
  expect(dead).toBe('');

  symlinkSync('/elsewhere', `${links}/com40`);
  const script = `list() { ${LIST}; }
    await() { for try in $(seq 100); do list > $1; test $(wc -l < $1) = $2 && return; done; }
    list > plugged
    vbus fault unplug bus=stage; await unplugged 4
    vbus fault clear; await replugged 8
    test -c '${links}/com40' && kill -TERM $PPID && exec sleep 100`;
  const flags = ['--wine', 'com40=stage', '--wine', 'COM41=pump'];
  const { status, stderr } = await bench.vbus('exec', ...flags, '--', 'sh', '-c', script);
  expect(status, stderr).toBe(143);
  expect(linesOf('plugged')).toEqual([...listed('COM40', STAGE), ...listed('COM41', PUMP)].sort());
  expect(linesOf('unplugged')).toEqual(listed('COM41', PUMP).sort());
  expect(linesOf('replugged')).toEqual(linesOf('plugged'));

  expect(readlinkSync(`${links}/com40`)).toBe('/elsewhere');
  expect((await bench.shell(LIST)).stdout).toBe('');
  expect(readdirSync(`${links}/c:/windows/temp`)).toEqual([]);
});
