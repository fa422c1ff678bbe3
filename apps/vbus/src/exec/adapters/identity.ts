import { createHash } from 'node:crypto';
import type { BusSpec } from '@vbus/vdevice';

/** What a USB adapter says of itself. The ids are four hexadecimal digits in lower case. */
export interface UsbIdentity {
  readonly vendorId: string;
  readonly productId: string;
  readonly serial: string;
  readonly manufacturer: string;
  readonly product: string;
}

/** Eight characters that start with an A, as an FT232R's have. Users keep it in their settings, so it must not change. */
function serialOf(bus: string): string {
  return `A${createHash('sha256').update(bus).digest('hex').slice(0, 7).toUpperCase()}`;
}

export function usbIdentity(bus: string, usb: BusSpec['usb'] = {}): UsbIdentity {
  const [vendorId = '0403', productId = '6001'] = usb.id?.toLowerCase().replaceAll('0x', '').match(/\w{4}/g) ?? [];
  const { serial = serialOf(bus), manufacturer = 'FTDI', product = 'FT232R USB UART' } = usb;
  return { vendorId, productId, serial, manufacturer, product };
}
