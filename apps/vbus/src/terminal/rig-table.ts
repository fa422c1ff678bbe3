import type { RigView } from '../control/views.js';
import { table } from './table.js';

type Bus = RigView['buses'][number];

function placesOf({ path, link, tcp, rfc2217, serial }: Bus): string {
  const places = [path, link, tcp && `tcp:${tcp}`, rfc2217 && `rfc2217:${rfc2217}`, serial && `serial:${serial}`];
  return places.filter(Boolean).join(', ') || 'none';
}

/** In the form that `vbus up` takes, such as `ezhr17en@1,2`. */
function boardsOf({ devices }: Bus): string {
  const models = [...new Set(devices.map(({ model }) => model))];
  const withAddresses = (name: string): string => {
    const addresses = devices
      .filter(({ model, address }) => model === name && address !== null)
      .map(({ address }) => address);
    return addresses.length > 0 ? `${name}@${addresses.join(',')}` : name;
  };
  return models.map(withAddresses).join(' ');
}

export function busTable({ buses }: RigView): string {
  return table(
    ['bus', 'path', 'speed', 'boards'],
    buses.map((bus) => [bus.name, placesOf(bus), String(bus.baudRate), boardsOf(bus)]),
  );
}
