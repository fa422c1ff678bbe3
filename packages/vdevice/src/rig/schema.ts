import * as z from 'zod';
import { faultSchema, MAX_FAULTS_PER_BUS } from '../faults/fault.js';
import { twoReadings } from '../text/numbers.js';
import { aliasSchema, usbSchema } from './adapter.js';
import { axisSchema, withoutOwnUnit } from './axis-keys.js';
import { benchSchema } from './bench-keys.js';
import { choice, flag, name, omissible, plain, text } from './fields.js';
import { wireSchema } from './wires.js';

const RIG_VERSION = 1;
const MAX_BUSES = 1024;
const MAX_DEVICES_PER_BUS = 64;
const MAX_WIRES = 65_536;

const path = z
  .string()
  .min(1)
  .max(1024)
  .regex(/^[^\0]*$/, { error: 'a path cannot hold a NUL' });
const ENDPOINT_FORM = 'expected a port from 0 to 65535, or HOST:PORT';
const endpoint = z.preprocess(
  (value, context) => {
    const message = twoReadings(value);
    if (message) context.addIssue({ code: 'custom', message, input: value });
    return plain(value);
  },
  z.union(
    [z.number().int().min(0).max(65_535), z.string().regex(/^(\[[0-9a-f:.]+\]|[\w.-]+):\d{1,5}$/, ENDPOINT_FORM)],
    {
      error: ENDPOINT_FORM,
    },
  ),
);

/** A model's own options and the keys in `benchSchema` are further keys, which are checked once the model is known. */
export const deviceSchema = z.looseObject({
  id: name.optional().describe('Default: <bus>-<address>'),
  model: z.string().max(64),
  address: z.preprocess(plain, z.number().int().min(0).max(65_535)).optional(),
  firmware: text(z.string().regex(/^[ -~]{0,128}$/, { error: 'expected up to 128 printable ASCII characters' }))
    .optional()
    .describe('The identity string'),
  axes: omissible(z.array(z.preprocess(withoutOwnUnit, axisSchema.nullable())).max(64)).describe(
    'The motors and their loads, axis 1 first',
  ),
  faults: omissible(z.array(faultSchema.omit({ bus: true, device: true })).max(MAX_FAULTS_PER_BUS)),
});

export const busSchema = z.strictObject({
  name: name.describe('The port appears as <dir>/<name>'),
  link: path.optional().describe('A further link to the port, at this path'),
  as: aliasSchema.optional().describe('The name of the port for a program under vbus exec, such as /dev/ttyUSB0'),
  usb: omissible(usbSchema).describe('The USB adapter that a program under vbus exec sees'),
  keepUnread: flag.optional().describe('Output that no program has read waits for the next one to open the port'),
  timing: choice(['frame', 'byte', 'instant']).optional(),
  halfDuplex: flag.optional().describe('The host and a board garble each other when both talk'),
  tcp: omissible(endpoint).describe('Also serve raw TCP. Loopback unless a host is given; 0 picks a port'),
  rfc2217: omissible(endpoint).describe('Also serve RFC 2217, in the same form as tcp'),
  serial: path.optional().describe('Also put the bus on this existing serial port'),
  devices: z.array(deviceSchema).min(1).max(MAX_DEVICES_PER_BUS),
  faults: omissible(z.array(faultSchema.omit({ bus: true })).max(MAX_FAULTS_PER_BUS)),
});

export const rigSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z
    .preprocess(
      plain,
      z.literal(RIG_VERSION, { error: `this vbus reads version ${RIG_VERSION}; a later one needs a newer vbus` }),
    )
    .optional(),
  state: path.optional().describe('A folder in which EEPROM contents outlive the process'),
  models: omissible(z.array(path).max(64)).describe('Modules with boards of your own. They are run as code'),
  buses: z.array(busSchema).min(1).max(MAX_BUSES),
  wires: omissible(z.array(wireSchema).max(MAX_WIRES)).describe('From outputs and carriages to inputs, on any bus'),
});

export const ALL_KEYS = [rigSchema, busSchema, deviceSchema, benchSchema].flatMap(({ shape }) => Object.keys(shape));

/** A rig as a file or a program writes it. */
export type RigDefinition = z.output<typeof rigSchema>;
export type BusDefinition = z.output<typeof busSchema>;
export type DeviceDefinition = z.output<typeof deviceSchema>;
