/** The registry keys by which Windows lists a USB serial adapter, as files for `reg import`. */
import type { UsbIdentity } from '../adapters/identity.js';

const CONTROL_SET = 'HKEY_LOCAL_MACHINE\\System\\CurrentControlSet';
/** Where most programs find their list of ports. Wine forgets it when its last program ends. */
const PORT_LIST = 'HKEY_LOCAL_MACHINE\\HARDWARE\\DEVICEMAP\\SERIALCOMM';
const PORTS_CLASS = '{4d36e978-e325-11ce-bfc1-08002be10318}';
const COM_PORT_INTERFACE = '{86e0d1e0-8089-11d0-9ce4-08003e301f73}';
const FTDI = '0403';

export interface ComPort {
  /** Such as COM3. */
  readonly name: string;
  readonly usb: UsbIdentity;
  /** How many ports before it have the same ids and serial number. */
  readonly twinCount: number;
  /** Its device, such as \Device\vbusCOM3. Undefined if Wine has listed a port of that name already. */
  readonly device: string | undefined;
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

function listOfOne(text: string): string {
  return `hex(7):${Buffer.from(`${text}\0\0`, 'utf16le')
    .toString('hex')
    .replace(/..(?!$)/g, '$&,')}`;
}

/** FTDI's driver has a bus of its own, and adds the channel's letter to the serial number. */
function idsOf({ usb, twinCount }: ComPort): { instance: string; hardware: string } {
  const [vendor, product] = [`VID_${usb.vendorId.toUpperCase()}`, `PID_${usb.productId.toUpperCase()}`];
  const serial = usb.serial.toUpperCase().replace(/[^\w.-]/g, '_');
  if (usb.vendorId === FTDI) {
    const instance = `FTDIBUS\\${vendor}+${product}+${serial}A\\${String(twinCount).padStart(4, '0')}`;
    return { instance, hardware: `FTDIBUS\\COMPORT&${vendor}&${product}` };
  }
  const hardware = `USB\\${vendor}&${product}`;
  return { instance: `${hardware}\\${serial}${twinCount > 0 ? `&${twinCount}` : ''}`, hardware };
}

function key(path: string, values: Readonly<Record<string, string>>): string[] {
  return ['', `[${path}]`, ...Object.entries(values).map(([name, value]) => `${quoted(name)}=${value}`)];
}

export function registryFile(action: 'add' | 'remove', port: ComPort): Buffer {
  const { name, usb, device } = port;
  const { instance, hardware } = idsOf(port);
  const interfaceName = `${instance.replaceAll('\\', '#')}#${COM_PORT_INTERFACE}`;
  const deviceKey = `${CONTROL_SET}\\Enum\\${instance}`;
  const interfaceKey = `${CONTROL_SET}\\Control\\DeviceClasses\\${COM_PORT_INTERFACE}\\##?#${interfaceName}`;
  const listed = device ? key(PORT_LIST, { [device]: action === 'add' ? quoted(name) : '-' }) : [];
  const added = [
    ...key(`${CONTROL_SET}\\Control\\Class\\${PORTS_CLASS}`, { Class: quoted('Ports') }),
    ...key(deviceKey, {
      Class: quoted('Ports'),
      ClassGUID: quoted(PORTS_CLASS),
      DeviceDesc: quoted(usb.product),
      FriendlyName: quoted(`${usb.vendorId === FTDI ? 'USB Serial Port' : usb.product} (${name})`),
      HardwareID: listOfOne(hardware),
      Mfg: quoted(usb.manufacturer),
    }),
    ...key(`${deviceKey}\\Device Parameters`, { PortName: quoted(name) }),
    ...key(interfaceKey, { DeviceInstance: quoted(instance) }),
    ...key(`${interfaceKey}\\#`, { SymbolicLink: quoted(`\\\\?\\${interfaceName}`) }),
    ...key(`${interfaceKey}\\#\\Control`, { Linked: 'dword:00000001' }),
  ];
  const own = action === 'add' ? added : [deviceKey, interfaceKey].flatMap((path) => key(`-${path}`, {}));
  return Buffer.from(['\ufeffWindows Registry Editor Version 5.00', ...own, ...listed, ''].join('\r\n'), 'utf16le');
}
