/** The files that Linux shows in /sys for a USB serial adapter. */
import { basename } from 'node:path';
import type { UsbAdapter } from './plan.js';

export type Contents = string | Uint8Array | { readonly linkTo: string };
/** By absolute path. */
export type Files = Record<string, Contents>;

const USB_DEVICE_MAJOR = 189;
const VENDOR_CLASS = 0xff;
const CDC_CLASS = 0x02;

/** The folders of the USB device, of what the driver binds to, and of the terminal. Each is inside the one before. */
export function sysfsFolders({
  busNumber,
  socket,
  name,
  isAcm,
}: UsbAdapter): Record<'device' | 'usbInterface' | 'port' | 'tty', string> {
  const device = `/sys/devices/platform/vbus/usb${busNumber}/${busNumber}-${socket}`;
  const usbInterface = `${device}/${busNumber}-${socket}:1.0`;
  const port = isAcm ? usbInterface : `${usbInterface}/${name}`;
  return { device, usbInterface, port, tty: `${port}/tty/${name}` };
}

/** As in a `uevent` file. */
export function propertyLines(properties: Readonly<Record<string, string | number>>, prefix = ''): string {
  return Object.entries(properties)
    .map(([key, value]) => `${prefix}${key}=${value}\n`)
    .join('');
}

function attributes(folder: string, values: Readonly<Record<string, string | number>>): Files {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [`${folder}/${name}`, `${value}\n`]));
}

/** The links both ways between a device, its bus and its driver. */
function binding(folder: string, bus: string, driver: string): Files {
  const name = basename(folder);
  return {
    [`${folder}/subsystem`]: { linkTo: `/sys/bus/${bus}` },
    [`${folder}/driver`]: { linkTo: `/sys/bus/${bus}/drivers/${driver}` },
    [`/sys/bus/${bus}/devices/${name}`]: { linkTo: folder },
    [`/sys/bus/${bus}/drivers/${driver}/${name}`]: { linkTo: folder },
  };
}

/** libusb reports an error for a device without these: the device, one configuration, and an interface with two pipes. */
function descriptors({ vendorId, productId }: UsbAdapter, interfaceClass: number): Uint8Array {
  const word = (hex: string): Uint8Array => Buffer.from(hex, 'hex').reverse();
  return Uint8Array.from([
    ...[18, 1, ...word('0200'), 0, 0, 0, 8, ...word(vendorId), ...word(productId), ...word('0600'), 1, 2, 3, 1],
    ...[9, 2, 32, 0, 1, 1, 0, 0x80, 45],
    ...[9, 4, 0, 0, 2, interfaceClass, interfaceClass, interfaceClass, 2],
    ...[7, 5, 0x81, 2, 64, 0, 0],
    ...[7, 5, 0x02, 2, 64, 0, 0],
  ]);
}

function usbFiles(adapter: UsbAdapter): Files {
  const { vendorId, productId, serial, manufacturer, product, busNumber, socket, driver, isAcm } = adapter;
  const { device, usbInterface } = sysfsFolders(adapter);
  const interfaceClass = isAcm ? CDC_CLASS : VENDOR_CLASS;
  // The root hub is device 1.
  const deviceNumber = socket + 1;
  const minor = (busNumber - 1) * 128 + socket;
  const [BUSNUM = '', DEVNUM = ''] = [busNumber, deviceNumber].map((number) => String(number).padStart(3, '0'));
  const ids = [vendorId, productId].map((id) => Number.parseInt(id, 16).toString(16));
  const common = { PRODUCT: `${ids.join('/')}/600`, TYPE: '0/0/0' };
  const node = { MAJOR: USB_DEVICE_MAJOR, MINOR: minor, DEVNAME: `bus/usb/${BUSNUM}/${DEVNUM}` };
  return {
    ...binding(device, 'usb', 'usb'),
    ...attributes(device, { idVendor: vendorId, idProduct: productId, serial, manufacturer, product }),
    ...attributes(device, {
      busnum: busNumber,
      devnum: deviceNumber,
      devpath: socket,
      dev: `${USB_DEVICE_MAJOR}:${minor}`,
    }),
    ...attributes(device, { bcdDevice: '0600', bDeviceClass: '00', bConfigurationValue: 1, bNumInterfaces: ' 1' }),
    ...attributes(device, { speed: 12, version: ' 2.00' }),
    [`${device}/descriptors`]: descriptors(adapter, interfaceClass),
    [`${device}/uevent`]: propertyLines({ ...node, DEVTYPE: 'usb_device', DRIVER: 'usb', ...common, BUSNUM, DEVNUM }),
    ...binding(usbInterface, 'usb', driver),
    ...attributes(usbInterface, { bInterfaceNumber: '00', interface: product }),
    ...attributes(usbInterface, { bInterfaceClass: interfaceClass.toString(16).padStart(2, '0') }),
    [`${usbInterface}/uevent`]: propertyLines({ DEVTYPE: 'usb_interface', DRIVER: driver, ...common }),
  };
}

export function sysfsFiles(adapter: UsbAdapter): Files {
  const { name, major, minor, driver, isAcm } = adapter;
  const { port, tty } = sysfsFolders(adapter);
  const converter = {
    ...binding(port, 'usb-serial', driver),
    ...attributes(port, { port_number: 0, uevent: `DRIVER=${driver}` }),
  };
  return {
    ...usbFiles(adapter),
    ...(isAcm ? {} : converter),
    ...attributes(port, { latency_timer: 16 }),
    ...attributes(tty, { dev: `${major}:${minor}` }),
    [`${tty}/uevent`]: propertyLines({ MAJOR: major, MINOR: minor, DEVNAME: name }),
    [`${tty}/device`]: { linkTo: port },
    [`${tty}/subsystem`]: { linkTo: '/sys/class/tty' },
    [`/sys/class/tty/${name}`]: { linkTo: tty },
    [`/sys/dev/char/${major}:${minor}`]: { linkTo: tty },
  };
}
