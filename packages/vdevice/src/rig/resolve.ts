import type { BoardModel } from '../board/model.js';
import { messageOf } from '../errors.js';
import { checkFault } from '../faults/check.js';
import { type FaultSpec, MAX_FAULTS_PER_BUS } from '../faults/fault.js';
import { printable } from '../text/bytes.js';
import { unknownName } from '../text/suggest.js';
import { type Report, under } from './problems.js';
import { resolveDevice } from './resolve-device.js';
import type { BusSpec, DeviceSpec, Endpoint, Rig } from './rig.js';
import type { BusDefinition, RigDefinition } from './schema.js';
import { withWires } from './wires.js';

const LOOPBACK = '127.0.0.1';

/** Names become file names, and some file systems do not tell letter cases apart. */
function isNew(seen: Set<string>, name: string): boolean {
  const key = name.toLowerCase();
  return !seen.has(key) && seen.add(key).has(key);
}

function resolveEndpoint(value: string | number | undefined, report: Report): Endpoint | undefined {
  if (typeof value !== 'string') return value === undefined ? undefined : { host: LOOPBACK, port: value };
  const colon = value.lastIndexOf(':');
  const port = Number(value.slice(colon + 1));
  if (port > 65_535) report([], `there is no port ${port}; the highest is 65535`);
  return { host: value.slice(0, colon).replace(/^\[|\]$/g, ''), port };
}

function resolveFault(fault: FaultSpec, devices: readonly DeviceSpec[], report: Report): FaultSpec {
  const device = devices.find(({ id }) => id === fault.device);
  try {
    if (fault.device === undefined || device) checkFault(fault, device);
    else
      report(
        ['device'],
        unknownName(
          'device',
          fault.device,
          devices.map(({ id }) => id),
        ),
      );
  } catch (error) {
    report([], messageOf(error));
  }
  return fault;
}

function resolveBus(bus: BusDefinition, models: readonly BoardModel[], ids: Set<string>, report: Report): BusSpec {
  const devices: DeviceSpec[] = [];
  const faults: FaultSpec[] = [];
  bus.devices.forEach((definition, index) => {
    const reportHere = under(report, 'devices', index);
    const device = resolveDevice(definition, bus.name, models, reportHere);
    if (!device) return;
    const { id, address, model } = device;
    const twin = devices.findIndex((other) => other.address === address);
    if (address === undefined && bus.devices.length > 1)
      reportHere(['model'], `${model.name} has no address, so it must be alone on its bus; give it a bus of its own`);
    else if (twin >= 0 && (definition.id === undefined || bus.devices[twin]?.id === undefined))
      reportHere(
        ['address'],
        `address ${address} is taken twice on this bus; change one, or give both an id to rehearse the clash`,
      );
    else if (!isNew(ids, id)) reportHere(['id'], `another device already has the id "${id}"; give each its own`);
    devices.push(device);
    definition.faults?.forEach((fault, place) => {
      faults.push(resolveFault({ ...fault, device: id }, [device], under(reportHere, 'faults', place)));
    });
  });
  bus.faults?.forEach((fault, place) => {
    faults.push(resolveFault(fault, devices, under(report, 'faults', place)));
  });
  if (faults.length > MAX_FAULTS_PER_BUS) report(['faults'], `a bus takes at most ${MAX_FAULTS_PER_BUS} faults`);
  return {
    name: bus.name,
    timing: bus.timing ?? 'frame',
    halfDuplex: bus.halfDuplex ?? false,
    link: bus.link,
    as: bus.as,
    usb: bus.usb,
    keepUnread: bus.keepUnread ?? false,
    tcp: resolveEndpoint(bus.tcp, under(report, 'tcp')),
    rfc2217: resolveEndpoint(bus.rfc2217, under(report, 'rfc2217')),
    serial: bus.serial,
    devices,
    faults,
  };
}

/** The paths and fixed ports that a bus needs to itself, each with its key. */
function claimsOf({ link, as, serial, tcp, rfc2217 }: BusSpec): [key: string, claim: string][] {
  const path = (text: string | undefined): string | undefined => text?.replace(/^(\.\/)+/, '');
  const port = (endpoint: Endpoint | undefined): string | undefined =>
    endpoint?.port ? `${endpoint.host}:${endpoint.port}` : undefined;
  const claims = { link: path(link), as: path(as), serial: path(serial), tcp: port(tcp), rfc2217: port(rfc2217) };
  return Object.entries(claims).filter((entry): entry is [string, string] => entry[1] !== undefined);
}

/** Fills in the defaults, and reports whatever makes the rig impossible. */
export function resolveRig(definition: RigDefinition, models: readonly BoardModel[], report: Report): Rig {
  const names = new Set<string>();
  const ids = new Set<string>();
  const owners = new Map<string, string>();
  const buses = definition.buses.map((bus, index) => {
    if (!isNew(names, bus.name)) report(['buses', index, 'name'], `another bus already has the name "${bus.name}"`);
    const spec = resolveBus(bus, models, ids, under(report, 'buses', index));
    for (const [key, claim] of claimsOf(spec)) {
      const owner = owners.get(claim);
      if (owner) report(['buses', index, key], `${printable(claim)} is already the ${owner}; give each its own`);
      else owners.set(claim, `${key} of ${bus.name}`);
    }
    return spec;
  });
  const { state, wires } = definition;
  // A device whose model is unknown is missing here, and its wires would only add misleading problems.
  const isWhole = buses.every((bus, index) => bus.devices.length === definition.buses[index]?.devices.length);
  return { state, buses: wires && isWhole ? withWires(buses, wires, under(report, 'wires')) : buses };
}
