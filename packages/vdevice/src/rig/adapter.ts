/** The bus keys that describe its USB serial adapter. */
import * as z from 'zod';
import { text } from './fields.js';

/** A USB string descriptor holds 126 characters. */
const descriptor = text(
  z.string().regex(/^[^\p{Cc}]{1,126}$/u, { error: 'expected 1 to 126 characters, with no control character' }),
);

const ID_FORM = 'expected VENDOR:PRODUCT, each as four hexadecimal digits, as in "0403:6001"';

export const usbSchema = z.strictObject({
  id: text(z.string().regex(/^\s*(0[xX])?[0-9a-fA-F]{4}:(0[xX])?[0-9a-fA-F]{4}\s*$/, { error: ID_FORM }))
    .optional()
    .describe('Vendor id and product id. Default: "0403:6001"'),
  serial: descriptor.optional().describe("The serial number. Default: one that follows from the bus's name"),
  manufacturer: descriptor.optional().describe('Default: FTDI'),
  product: descriptor.optional().describe('Default: FT232R USB UART'),
});

export const aliasSchema = z
  .string()
  .max(1024)
  .regex(/^[^\n\0]*[^\n\0/.]$/, { error: 'expected the name of a port, as in /dev/ttyUSB0' });

/** What the rig says of the adapter. `vbus exec` fills in the rest. */
export type UsbSpec = Readonly<z.output<typeof usbSchema>>;
