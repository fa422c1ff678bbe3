/** What udev makes of a USB serial adapter: links in /dev, a record in its database, and messages to its monitors. */
import { endianness } from 'node:os';
import type { UsbAdapter } from './plan.js';
import { type Files, propertyLines, sysfsFolders } from './sysfs.js';

const UNSAFE = /[^\w#+.:=@\u0080-\u{10ffff}-]/gu;
/** Leaves room in a file's name for what goes around it. */
const MAX_ID_BYTES = 230;
const MESSAGE_HEADER_BYTES = 40;
const MESSAGE_MAGIC = 0xfeedcafe;

/** As udev writes text into a name. */
function safe(text: string): string {
  return text.trim().replace(/\s+/g, '_').replace(UNSAFE, '_');
}

function encoded(text: string): string {
  return text.replace(UNSAFE, (character) => `\\x${character.charCodeAt(0).toString(16)}`);
}

function idSerial({ manufacturer, product, serial }: UsbAdapter): string {
  const characters = [...[manufacturer, product, serial].map(safe).join('_')];
  while (Buffer.byteLength(characters.join('')) > MAX_ID_BYTES) characters.pop();
  return characters.join('');
}

function idPath({ busNumber, socket }: UsbAdapter): string {
  return `platform-vbus.${busNumber}-usb-0:${socket}:1.0`;
}

/** Its names under /dev, but for the device's own. */
export function deviceLinks(adapter: UsbAdapter): string[] {
  const port = adapter.isAcm ? '' : '-port0';
  const own = [
    `/dev/serial/by-id/usb-${idSerial(adapter)}-if00${port}`,
    `/dev/serial/by-path/${idPath(adapter)}${port}`,
  ];
  const given = adapter.otherNames.filter((name) => name.startsWith('/dev/'));
  return [...new Set([...(adapter.hasSerialLinks ? own : []), ...given])];
}

function usbProperties(adapter: UsbAdapter): Record<string, string> {
  const { vendorId, productId, serial, manufacturer, product, driver } = adapter;
  const shared = Object.entries({
    VENDOR: safe(manufacturer),
    VENDOR_ENC: encoded(manufacturer),
    VENDOR_ID: vendorId,
    MODEL: safe(product),
    MODEL_ENC: encoded(product),
    MODEL_ID: productId,
    REVISION: '0600',
    SERIAL: idSerial(adapter),
    SERIAL_SHORT: safe(serial),
    TYPE: 'generic',
  });
  return {
    ID_BUS: 'usb',
    ...Object.fromEntries(['ID_', 'ID_USB_'].flatMap((prefix) => shared.map(([key, value]) => [prefix + key, value]))),
    ID_USB_INTERFACE_NUM: '00',
    ID_USB_DRIVER: driver,
    ID_PATH: idPath(adapter),
  };
}

function allProperties(adapter: UsbAdapter): Record<string, string | number> {
  return {
    DEVPATH: sysfsFolders(adapter).tty.slice('/sys'.length),
    SUBSYSTEM: 'tty',
    DEVNAME: `/dev/${adapter.name}`,
    MAJOR: adapter.major,
    MINOR: adapter.minor,
    USEC_INITIALIZED: 1,
    ...usbProperties(adapter),
    DEVLINKS: deviceLinks(adapter).join(' '),
  };
}

export function udevFiles(adapter: UsbAdapter): Files {
  const links = deviceLinks(adapter);
  const linkLines = links.map((link) => `S:${link.slice('/dev/'.length)}\n`).join('');
  return {
    ...Object.fromEntries(links.map((link) => [link, { linkTo: `/dev/${adapter.name}` }])),
    [`/run/udev/data/c${adapter.major}:${adapter.minor}`]: `${linkLines}I:1\n${propertyLines(usbProperties(adapter), 'E:')}V:1\n`,
  };
}

/** What udev broadcasts when the adapter comes or goes. */
export function udevMessage(adapter: UsbAdapter, action: 'add' | 'remove'): Uint8Array {
  const lines = propertyLines({ ACTION: action, SEQNUM: 1, ...allProperties(adapter) });
  const properties = Buffer.from(lines.replaceAll('\n', '\0'));
  const header = Buffer.alloc(MESSAGE_HEADER_BYTES);
  header.write('libudev');
  header.writeUInt32BE(MESSAGE_MAGIC, 8);
  for (const [index, size] of [header.length, header.length, properties.length].entries())
    header[`writeUInt32${endianness()}`](size, 12 + 4 * index);
  return Buffer.concat([header, properties]);
}

/** The adapter's paragraph in `udevadm info --export-db`. */
export function udevParagraph(adapter: UsbAdapter): string {
  const properties = allProperties(adapter);
  return `P: ${properties.DEVPATH}\nN: ${adapter.name}\n${propertyLines(properties, 'E: ')}\n`;
}
