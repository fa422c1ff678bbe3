import type { AxisSetup, BoardModel, Hardware, OptionValue } from '../board/model.js';
import { messageOf, originOf } from '../errors.js';
import { unknownName } from '../text/suggest.js';
import { axisSchema, resolveAxis } from './axis-keys.js';
import { BENCH_KEYS, checkInputs, eepromOf, readBenchKeys, withBaudRate } from './bench-keys.js';
import { plain, truth } from './fields.js';
import { MAX_UNKNOWN_KEYS, type Report, under, unknownKey } from './problems.js';
import type { DeviceSpec } from './rig.js';
import { type DeviceDefinition, deviceSchema } from './schema.js';

const USUAL_AXIS: AxisSetup = {
  start: 5000,
  lower: 0,
  upper: null,
  stops: null,
  sensors: 'active-high',
  stepsPerCount: 1,
  stepsPerTurn: 51_200,
};
const DEVICE_KEYS = [...Object.keys(deviceSchema.shape), ...BENCH_KEYS];

/** What all boards of one model and one set of options share. */
type Variant = Pick<DeviceSpec, 'options' | 'hardware' | 'axes'>;
const variants = new WeakMap<BoardModel, Map<string, Variant>>();

/** Tries what vbus asks of a model outside its firmware, so that a slip in a user's one shows before the rig runs. */
function tryModel({ addresses, protocol }: BoardModel, hardware: Hardware | undefined): void {
  if (!hardware || !(hardware.baudRate > 0) || ![hardware.axes, hardware.inputs, hardware.outputs].every(Array.isArray))
    throw new Error('hardware() must return a baudRate, and lists of axes, inputs and outputs');
  for (const address of addresses.length > 0 ? addresses : [undefined])
    if (typeof protocol.example(address) !== 'string') throw new Error('protocol.example() must return text');
  if (typeof protocol.createSplitter() !== 'function')
    throw new Error('protocol.createSplitter() must return a function');
  if (protocol.silenceMs !== undefined && !(Number.isFinite(protocol.silenceMs) && protocol.silenceMs > 0))
    throw new Error('protocol.silenceMs must be a number above 0');
}

function variantOf(model: BoardModel, options: DeviceSpec['options']): Variant {
  const known = variants.get(model) ?? new Map<string, Variant>();
  variants.set(model, known);
  const key = JSON.stringify(options);
  let variant = known.get(key);
  if (!variant) {
    const hardware: Hardware = model.hardware(options);
    tryModel(model, hardware);
    variant = { options, hardware, axes: hardware.axes.map((axis) => ({ ...USUAL_AXIS, ...axis })) };
    known.set(key, variant);
  }
  return variant;
}

function unknownDeviceKey(key: string, options: readonly string[]): string {
  if (key === 'wires') return 'unknown key "wires"; it belongs at the top of the rig';
  if (Object.hasOwn(axisSchema.shape, key) && key !== 'name')
    return `unknown key "${key}"; it belongs to an axis, as in "axes: [{ ${key}: ... }]"`;
  return unknownKey(key, [...DEVICE_KEYS, ...options]);
}

function resolveOptions(device: DeviceDefinition, model: BoardModel, report: Report): DeviceSpec['options'] {
  const specs = model.options ?? {};
  const unknown = Object.keys(device).filter((key) => !DEVICE_KEYS.includes(key) && !Object.hasOwn(specs, key));
  for (const key of unknown.slice(0, MAX_UNKNOWN_KEYS))
    report([key], `${model.name}: ${unknownDeviceKey(key, Object.keys(specs))}`);
  const options: Record<string, OptionValue> = {};
  for (const [key, { values, default: usual }] of Object.entries(specs)) {
    const given = device[key] === '' && !values.includes('') ? usual : (device[key] ?? usual);
    const value =
      values.find((candidate) => plain(candidate) === plain(given)) ??
      values.find((candidate) => candidate === truth(given));
    if (value === undefined)
      report([key], unknownName('value', typeof given === 'object' ? '...' : String(given), values.map(String)));
    options[key] = value ?? usual;
  }
  return options;
}

function resolveAddress(
  { address }: DeviceDefinition,
  { name, addresses }: BoardModel,
  report: Report,
): number | undefined {
  if (address === undefined || addresses.includes(address)) return address ?? addresses[0];
  const isRun = addresses.length > 4 && addresses.every((each, index) => each === (addresses[0] ?? 0) + index);
  const valid = isRun ? `${addresses[0]} to ${addresses.at(-1)}` : addresses.join(', ');
  report(
    ['address'],
    addresses.length === 0
      ? `${name} has no address; leave it out`
      : `${name} cannot be set to address ${address}; its addresses are ${valid}`,
  );
  return address;
}

function resolveAxes(
  { axes }: DeviceDefinition,
  model: BoardModel,
  { hardware, axes: usual }: Variant,
  report: Report,
): readonly AxisSetup[] {
  if (!axes) return usual;
  if (axes.length > usual.length)
    report(
      ['axes'],
      `this ${model.name} has ${usual.length} ${usual.length === 1 ? 'axis' : 'axes'}, not ${axes.length}`,
    );
  return usual.map((setup, index) =>
    resolveAxis(axes[index] ?? {}, { model, hardware, index, setup }, under(report, 'axes', index)),
  );
}

export function resolveDevice(
  device: DeviceDefinition,
  busName: string,
  models: readonly BoardModel[],
  report: Report,
): DeviceSpec | undefined {
  const model = models.find(({ name }) => name === device.model.trim().toLowerCase());
  if (!model) {
    report(
      ['model'],
      unknownName(
        'model',
        device.model,
        models.map(({ name }) => name),
      ),
    );
    return undefined;
  }
  try {
    return specOf(device, busName, model, report);
  } catch (error) {
    report(['model'], `there is a bug in the model ${model.name}: ${messageOf(error)}${originOf(error)}`);
    return undefined;
  }
}

function specOf(device: DeviceDefinition, busName: string, model: BoardModel, report: Report): DeviceSpec {
  const address = resolveAddress(device, model, report);
  const variant = variantOf(model, resolveOptions(device, model, report));
  const bench = readBenchKeys(device, model, report);
  checkInputs(bench, variant.hardware, report);
  const id = device.id ?? (address === undefined ? busName : `${busName}-${address}`);
  return {
    id,
    model,
    address,
    firmware: device.firmware,
    options: variant.options,
    hardware: withBaudRate(bench, model, variant, report),
    axes: resolveAxes(device, model, variant, report),
    usualAxes: variant.axes,
    eeprom: eepromOf(bench, model, report),
    given: { ...bench, axes: device.axes },
  };
}
