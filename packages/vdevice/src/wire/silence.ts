import type { Device } from '../device/device.js';
import { escapeBytes, quote } from '../text/bytes.js';
import { explainFraming, type Framing } from './framing.js';
import type { HostSpeed } from './host-line.js';
import type { Wire } from './wire.js';

const CONDITIONS = { running: '', off: ', powered off: switch it on', crashed: ', crashed: cycle its power' } as const;
const LINE_END_NAMES: Readonly<Record<string, string>> = {
  '': 'the rest of the frame',
  '\r': 'CR',
  '\n': 'LF',
  '\r\n': 'CR LF',
};

/** In binary frames, every byte counts. */
function isBlank({ protocols }: Wire, bytes: Uint8Array): boolean {
  return protocols.some(({ lineEnd }) => lineEnd !== '') && bytes.every((byte) => byte <= 0x20);
}

function roster(wire: Wire): string {
  const entry = ({ spec, condition }: Device): string =>
    `${spec.id} (${spec.address === undefined ? spec.model.name : `address ${spec.address}`}${CONDITIONS[condition]})`;
  return wire.devices.map(entry).join(', ');
}

/** Notes why a command reaches no board. What a board itself refuses, it explains itself. */
export function explainSilence(
  wire: Wire,
  command: Uint8Array,
  speed: HostSpeed,
  addressed: readonly Device[],
  listeners: readonly Device[],
): void {
  const meantFor = addressed.length === 0 && listeners.length === 0 ? wire.devices.slice(0, 1) : addressed;
  const deaf =
    listeners.length === wire.devices.length ? undefined : meantFor.find((device) => !listeners.includes(device));
  if (deaf) {
    deaf.note(
      `did not hear ${quote(command)}: host at ${speed.baudRate} baud, board at ${deaf.baudRate}; set the port to ${deaf.baudRate}`,
      'baud-mismatch',
      { requested: wire.blame.hasLostBaudRate(deaf, speed.baudRate) },
    );
  } else if (addressed.length === 0 && !isBlank(wire, command)) {
    const [first] = wire.devices;
    if (wire.explainCommand(command) !== undefined || first?.condition !== 'running') {
      wire.note(
        `no board took ${quote(command)}: nobody answers at that address. This bus has ${roster(wire)}`,
        'no-board',
        undefined,
        { requested: wire.blame.isForUnpoweredBoard(command) },
      );
    } else {
      const { protocol } = first.spec.model;
      const example = escapeBytes(protocol.example(first.spec.address) + protocol.lineEnd);
      wire.note(
        `no board took ${quote(command)}: it is not a command for these boards; one is ${example}`,
        'not-a-command',
      );
    }
  }
}

export function explainMisframed(wire: Wire, bytes: Uint8Array, framing: Framing, addressed: readonly Device[]): void {
  const [device = wire.devices[0]] = addressed;
  wire.note(`did not hear ${quote(bytes)}: ${explainFraming(framing)}`, 'framing-mismatch', device);
}

/** With instant timing nothing collides, so boards that share an address are pointed out from the start. */
export function explainSharedAddresses({ devices }: Wire): void {
  for (const device of devices) {
    const first = devices.find(({ spec }) => spec.address === device.spec.address);
    if (first && first !== device)
      device.note(
        `has the same address as ${first.spec.id}: both answer, and on a real wire garble each other`,
        'shared-address',
      );
  }
}

export function explainEndedBySilence(wire: Wire, frame: Uint8Array, speed: HostSpeed): void {
  const listeners = wire.devices.filter((device) => wire.hears(device, speed));
  const silenceMs = Math.min(...wire.protocols.map((protocol) => protocol.silenceMs ?? Number.POSITIVE_INFINITY));
  if (listeners.length === 0 || wire.explainCommand(frame) !== undefined) {
    explainSilence(wire, frame, speed, [], listeners);
  } else if (!isBlank(wire, frame)) {
    wire.note(
      `dropped ${quote(frame)}: ${silenceMs} ms of silence ended it before it was a whole command; send each frame in one write`,
      'unfinished-command',
      undefined,
      { requested: !wire.plugged },
    );
  }
}

export function explainUnfinished(wire: Wire, unfinished: Uint8Array, misframed: Framing | undefined): void {
  if (isBlank(wire, unfinished)) return;
  if (misframed) explainMisframed(wire, unfinished, misframed, []);
  const ends = new Set(wire.protocols.map(({ lineEnd }) => LINE_END_NAMES[lineEnd] ?? quote(lineEnd)));
  wire.note(
    `still waiting for the end of ${quote(unfinished)}: send ${[...ends].join(' or ')} to finish a command`,
    'unfinished-command',
    undefined,
    { requested: !wire.plugged },
  );
}
