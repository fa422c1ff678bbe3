import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { need } from './programs.js';
import { Workbench } from './workbench.js';

const bus = (name, keys) => ({ name, devices: [{ model: 'ezhr17en' }], ...keys });
const STAGE = bus('stage', { as: '/dev/ttyUSB77', usb: { serial: 'A1B2C3' } });
const PUMP = bus('pump', {
  as: '/dev/ttyACM77',
  usb: { id: '2341:00AB', serial: '007', manufacturer: 'Müller & Co', product: 'Pump 2/3' },
});
const BY_ID = '/dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A1B2C3-if00-port0';

/** Without its powers, root is refused what any other user is. */
const AS_USER = process.getuid() === 0 ? ['setpriv', '--bounding-set=-all', '--inh-caps=-all'] : [];

const PYSERIAL = `python3 -c "
from serial.tools.list_ports import comports
for p in sorted(comports()): print(p.device, '%04x:%04x' % (p.vid, p.pid), p.serial_number, p.manufacturer, p.product, sep='|')"`;
const NODE = `node -e "require('serialport').SerialPort.list().then((ports) => console.log(JSON.stringify(ports)))"`;

let bench: Workbench;

beforeEach((context) => {
  need(context, 'cc', 'python:serial');
  bench = new Workbench().forClients();
});

/** Runs a script that must succeed, and returns its lines. */
async function lines(buses, script, ...flags) {
  writeFileSync(bench.path('vbus.yaml'), JSON.stringify({ buses }));
  const running = bench.launch('env', ...AS_USER, 'vbus', 'exec', ...flags, '--', 'bash', '-ec', script);
  expect(await running.status, running.stderr).toBe(0);
  return Buffer.from(running.stdout, 'latin1').toString().trimEnd().split('\n');
}

test('the example in docs/usb-adapters.md prints what it shows', async () => {
  const page = readFileSync(new URL('../../../../docs/usb-adapters.md', import.meta.url), 'utf8');
  const [, rig, command, output] = /```yaml\n(.*?)```.*?\$ (.*?)\n(.*?)```/s.exec(page);
  writeFileSync(bench.path('rig.yaml'), rig);
  expect(await bench.shell(command)).toMatchObject({ status: 0, stdout: output });
});

test('several adapters are listed, each with its ids, and an unplugged one leaves and comes back', async () => {
  const stage = '/dev/ttyUSB77|0403:6001|A1B2C3|FTDI|FT232R USB UART';
  const pump = '/dev/ttyACM77|2341:00ab|007|Müller & Co|Pump 2/3';
  const script = `${PYSERIAL}; vbus fault unplug bus=stage >&2; echo; ${PYSERIAL}; vbus reset >&2; echo; ${PYSERIAL}`;
  expect(await lines([STAGE, PUMP], script)).toEqual([pump, stage, '', pump, '', pump, stage]);
  expect(readdirSync(bench.path('tmp'))).toEqual([]);
});

test('an unplugged adapter leaves no file behind, and none can be made in its place', async () => {
  const script = `vbus fault unplug >&2
    find /dev /sys/class/tty /sys/bus /sys/dev/char /sys/devices/platform -name '*USB77' -o -name '*A1B2C3*' -o -name 188:77 || true
    for name in /dev/ttyUSB77 ${BY_ID} /run/udev/data/c188:77; do test ! -e $name; (echo > $name) && exit 1; done
    echo stray > $VBUS_PORT_STAGE; test ! -e /dev/ttyUSB77; echo none`;
  expect(await lines([STAGE], script)).toEqual(['none']);
});

test("the port is a device among the machine's own, and the links lead to it", async () => {
  const script = `cd /dev; stat -c '%F %t:%T' ttyUSB77 - < ${BY_ID}; ls -d null ttyUSB7?; find . -name '*USB77' -type c
    readlink ${BY_ID}; realpath ${BY_ID} /sys/class/tty/ttyUSB77/device/driver; stty -F serial/by-id/*A1B2C3* speed
    cd -P /sys/class/tty/ttyUSB77/device/../..; cat idVendor; pwd -P | cut -d/ -f1-3
    cd "$HOME"; echo plain > ttyUSB77; cat ttyUSB77`;
  expect(await lines([STAGE], script)).toEqual([
    ...Array(2).fill('character special file bc:4d'),
    ...['null', 'ttyUSB77', './ttyUSB77', '../../ttyUSB77', '/dev/ttyUSB77', '/sys/bus/usb-serial/drivers/ftdi_sio'],
    ...['9600', '0403', '/sys/devices', 'plain'],
  ]);
  expect(existsSync('/dev/ttyUSB77')).toBe(false);
});

test("Node's own calls see it", async () => {
  const code = `console.log(fs.statSync('/dev/ttyUSB77').isCharacterDevice(), fs.readdirSync('/dev').includes('ttyUSB77'),
    fs.realpathSync('${BY_ID}'), fs.realpathSync.native('${BY_ID}'))`;
  expect(await lines([STAGE], `node -e "${code}"`)).toEqual(['true true /dev/ttyUSB77 /dev/ttyUSB77']);
});

test('latency_timer is one file by both of its paths, and the ids cannot be written', async () => {
  const script = `A=/sys/bus/usb-serial/devices/ttyUSB77; cat $A/latency_timer; echo 2 > $A/latency_timer
    cat /sys/class/tty/ttyUSB77/device/latency_timer; (echo 1234 > $A/../../idVendor) || echo refused`;
  expect(await lines([STAGE], script)).toEqual(['16', '2', 'refused']);
});

test("a port's lock file is the run's own, however it is made", async () => {
  mkdirSync(bench.path('lock'));
  writeFileSync(bench.path('lock/LCK..ttyUSB77'), 'a real port');
  const script = `cd lock; L=LCK..ttyUSB77; set -o noclobber
    echo made > $L; (echo again > $L) || cat $L; rm $L
    echo linked > new; ln new $L; cat $L; rm $L; mv new $L; cat $L; rm $L`;
  expect(await lines([STAGE], script)).toEqual(['made', 'linked', 'linked']);
  expect(readdirSync(bench.path('lock'))).toEqual(['LCK..ttyUSB77']);
});

describe('node-serialport', () => {
  const LISTED = [
    { path: '/dev/ttyACM77', manufacturer: 'Müller & Co', serialNumber: '007', vendorId: '2341', productId: '00ab' },
    { path: '/dev/ttyUSB77', manufacturer: 'FTDI', vendorId: '0403', productId: '6001', pnpId: BY_ID.slice(18) },
  ];
  const listed = async () => {
    const [line] = await lines([STAGE, PUMP], NODE);
    return JSON.parse(line).sort((one, other) => one.path.localeCompare(other.path));
  };

  test("lists the adapters through the machine's udevadm", async (context) => {
    need(context, 'udevadm');
    expect(await listed()).toMatchObject(LISTED);
  });

  test('lists them on a machine with no udevadm', async () => {
    mkdirSync(bench.path('others'));
    for (const name of readdirSync('/usr/bin'))
      if (name !== 'udevadm') symlinkSync(`/usr/bin/${name}`, bench.path(`others/${name}`));
    symlinkSync(process.execPath, bench.path('bin/node'));
    bench.env.PATH = `${bench.path('bin')}:${bench.path('others')}`;
    expect(await listed()).toMatchObject(LISTED);
  });
});

test('udevadm finds the adapter by its name', async (context) => {
  need(context, 'udevadm');
  expect(await lines([STAGE], `udevadm info --query=property --name=${BY_ID}`)).toEqual(
    expect.arrayContaining(['DEVNAME=/dev/ttyUSB77', 'ID_MODEL_ID=6001', 'ID_SERIAL=FTDI_FT232R_USB_UART_A1B2C3']),
  );
});

test("udev's monitor hears of an unplug that is over before the program looks", async (context) => {
  need(context, '/usr/include/libudev.h');
  const monitor = `
import ctypes, os, select
udev = ctypes.CDLL('libudev.so.1')
def call(name, result, *arguments):
    function = getattr(udev, 'udev_' + name)
    function.restype = result
    return function(*arguments)
class Handle(ctypes.c_void_p): pass
monitor = call('monitor_new_from_netlink', Handle, call('new', Handle), b'udev')
call('monitor_enable_receiving', ctypes.c_int, monitor)
os.system('(vbus fault unplug bus=stage; echo stray > $VBUS_PORT_STAGE; vbus reset; vbus fault unplug bus=pump) >&2')
while select.select([call('monitor_get_fd', ctypes.c_int, monitor)], [], [], 0)[0]:
    device = call('monitor_receive_device', Handle, monitor)
    if device: print(*(call('device_get_' + what, ctypes.c_char_p, device).decode() for what in ('action', 'sysname')))`;
  writeFileSync(bench.path('monitor.py'), monitor);
  const heard = await lines([STAGE, PUMP], 'python3 monitor.py | grep tty...77');
  expect(heard).toEqual(['remove ttyUSB77', 'add ttyUSB77', 'remove ttyACM77']);
});

test("the serial number follows from the bus's name, and a bus with no device name gets a free one", async () => {
  const buses = [bus('a', { usb: {} }), bus('b', { as: '/dev/stage' }), bus('c', {})];
  const [a, b, link, ...more] = await lines(buses, `${PYSERIAL}; realpath /dev/stage`);
  // The first seven digits of `printf a | sha256sum`, and those for b.
  expect(a).toMatch(/^\/dev\/ttyUSB\d+\|0403:6001\|ACA97811\|FTDI\|FT232R USB UART$/);
  expect([b, more]).toEqual([`${link}|0403:6001|A3E23E81|FTDI|FT232R USB UART`, []]);
});

test('--as adds to the rig, and takes a name from another bus', async () => {
  const flags = ['--as', '/dev/ttyUSB77=pump', '--as', '/dev/ttyUSB78=stage'];
  const listed = await lines([STAGE, PUMP], `${PYSERIAL} | cut -d'|' -f1,3`, ...flags);
  expect(listed).toEqual(['/dev/ttyACM77|007', '/dev/ttyUSB77|007', '/dev/ttyUSB78|A1B2C3']);
});

test('a run inside another sees the adapters of both', async () => {
  writeFileSync(bench.path('inner.yaml'), JSON.stringify({ buses: [PUMP] }));
  const listed = await lines([STAGE], `vbus exec inner.yaml -- ${PYSERIAL} | cut -d'|' -f1,3`);
  expect(listed).toEqual(['/dev/ttyACM77|007', '/dev/ttyUSB77|A1B2C3']);
});

test('a rig with `as` is not run without the library, where the name would be the real device', async () => {
  writeFileSync(bench.path('vbus.yaml'), JSON.stringify({ buses: [STAGE] }));
  expect(await bench.vbus('exec', '--no-preload', '--', 'true')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('the `as` of the bus stage'),
  });
});
