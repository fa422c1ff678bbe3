/** Gives aliases the names and numbers that Linux would give their adapters. */
import { existsSync } from 'node:fs';
import { basename, isAbsolute, normalize } from 'node:path';
import { UsageError } from '@vbus/vdevice';
import type { Alias } from '../aliases.js';
import { type UsbIdentity, usbIdentity } from './identity.js';

export interface UsbAdapter extends UsbIdentity {
  readonly bus: string;
  /** The bus's own link. */
  readonly link: string;
  /** Such as ttyUSB0. */
  readonly name: string;
  /** Further paths that lead to it. */
  readonly otherNames: readonly string[];
  /** False where an alias has taken the name of a folder that udev's links would be in. */
  readonly hasSerialLinks: boolean;
  /** A CDC modem, whose files are laid out in another way than a serial converter's. */
  readonly isAcm: boolean;
  readonly driver: string;
  readonly major: number;
  readonly minor: number;
  /** The USB bus, and the socket on it, from 1. */
  readonly busNumber: number;
  readonly socket: number;
}

export const MAJORS = { usbSerial: 188, acm: 166 };
const DRIVERS: Readonly<Record<string, string>> = {
  '0403': 'ftdi_sio',
  '067b': 'pl2303',
  '10c4': 'cp210x',
  '1a86': 'ch341-uart',
};
/** Far above the numbers that a machine's own devices get. */
const FIRST_BUS_NUMBER = 90;
const FIRST_SPARE_MINOR = 256;
const SOCKETS_PER_BUS = 126;

/** Any other name is a link to a device, as a udev rule would make. */
const DEVICE_NAME = /^\/dev\/(tty[\w.-]+|rfcomm\d+)$/;
const SERIAL_FOLDER = /^\/dev\/serial(\/by-id|\/by-path)?$/;

function firstFree(from: number, isTaken: (number: number) => boolean): number {
  let number = from;
  while (isTaken(number)) number++;
  return number;
}

/** The first /dev/ttyUSBn that neither the machine nor one of `names` has. */
export function freeDeviceName(names: readonly string[]): string {
  const nameOf = (number: number): string => `/dev/ttyUSB${number}`;
  return nameOf(firstFree(0, (number) => names.includes(nameOf(number)) || existsSync(nameOf(number))));
}

/** One adapter for each device name. A bus that has only other names gets a free one. */
export function planAdapters(given: readonly Alias[]): UsbAdapter[] {
  const aliases = given.map((alias) => ({
    ...alias,
    name: isAbsolute(alias.name) ? normalize(alias.name) : alias.name,
  }));
  for (const [index, { name }] of aliases.entries()) {
    const clash = aliases.find((other, place) => place !== index && `${other.name}/`.startsWith(`${name}/`));
    if (clash) throw new UsageError(`${name} and ${clash.name} cannot both be ports. Choose another name for one`);
  }
  const devices = aliases.filter(({ name }) => DEVICE_NAME.test(name));
  const others = aliases.filter((alias) => !devices.includes(alias));
  for (const alias of others) {
    if (!devices.some(({ bus }) => bus === alias.bus))
      devices.push({ ...alias, name: freeDeviceName(devices.map(({ name }) => name)) });
  }
  const hasSerialLinks = !others.some(({ name }) => SERIAL_FOLDER.test(name));
  const firstBus = firstFree(FIRST_BUS_NUMBER, (number) => existsSync(`/sys/devices/platform/vbus/usb${number}`));
  let spareMinor = FIRST_SPARE_MINOR - 1;
  const nextSpareMinor = (): number => {
    const isTaken = (minor: number): boolean =>
      existsSync(`/sys/dev/char/${MAJORS.usbSerial}:${minor}`) ||
      devices.some(({ name }) => name === `/dev/ttyUSB${minor}`);
    spareMinor = firstFree(spareMinor + 1, isTaken);
    return spareMinor;
  };
  return devices.map((device, index): UsbAdapter => {
    const identity = usbIdentity(device.bus, device.usb);
    const [, family, digits] = /^\/dev\/tty(USB|ACM)(0|[1-9]\d{0,3})$/.exec(device.name) ?? [];
    const isAcm = family === 'ACM';
    const isFirstOfBus = devices.find(({ bus }) => bus === device.bus) === device;
    return {
      ...identity,
      bus: device.bus,
      link: device.path,
      name: basename(device.name),
      otherNames: isFirstOfBus ? others.filter(({ bus }) => bus === device.bus).map(({ name }) => name) : [],
      hasSerialLinks,
      isAcm,
      driver: isAcm ? 'cdc_acm' : (DRIVERS[identity.vendorId] ?? 'generic'),
      major: isAcm ? MAJORS.acm : MAJORS.usbSerial,
      minor: digits === undefined ? nextSpareMinor() : Number(digits),
      busNumber: firstBus + Math.floor(index / SOCKETS_PER_BUS),
      socket: (index % SOCKETS_PER_BUS) + 1,
    };
  });
}
