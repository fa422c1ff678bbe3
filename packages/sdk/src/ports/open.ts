import { once } from 'node:events';
import { createConnection } from 'node:net';
import type { Duplex } from 'node:stream';
import { ArgumentError, ConnectionError, VbusError } from '../errors.js';
import { type Port, streamPort } from './port.js';
import { Rfc2217Port } from './rfc2217.js';
import { repairReads, requireMainThread } from './serial-binding.js';

/** A serial path, `tcp://HOST:PORT`, `rfc2217://HOST:PORT`, or a stream. */
export type Target = string | Duplex;

const CONNECT_MS = 10_000;
/** `@vbus/testing` puts this key on the `open` with which it stands in for serialport's. */
const IN_PROCESS = Symbol.for('vbus.in-process');

/** A port that is opened here starts at `baudRate`. A stream is left as it is. */
export async function openPort(target: Target, baudRate: number): Promise<Port> {
  try {
    if (typeof target !== 'string') return await adopt(target);
    return await (/^\w+:\/\//.test(target) ? openUrl(target, baudRate) : openSerial(target, baudRate));
  } catch (cause) {
    if (cause instanceof VbusError) throw cause;
    const name = typeof target === 'string' ? target : 'the stream';
    throw new ConnectionError(`Cannot open ${name}: ${describe(cause)}`, { cause });
  }
}

function describe(cause: unknown): string {
  if (cause instanceof AggregateError) return describe(cause.errors[0]);
  return cause instanceof Error ? cause.message.replace(/^Error:? /, '') : String(cause);
}

async function adopt(stream: Duplex & { readonly opening?: boolean; readonly isOpen?: boolean }): Promise<Port> {
  if (typeof stream?.write !== 'function' || typeof stream.on !== 'function') {
    throw new ArgumentError(`A bus is a serial path, a tcp:// or rfc2217:// address, or a Duplex, not ${stream}`);
  }
  if (stream.opening) await once(stream, 'open');
  if (stream.destroyed || stream.isOpen === false) throw new Error('it is closed');
  const { port } = stream as { port?: Parameters<typeof repairReads>[0] };
  if (port) repairReads(port);
  return streamPort(stream);
}

async function openSerial(path: string, baudRate: number): Promise<Port> {
  // Loaded here, so that a program on TCP or in a test needs no native module.
  const { SerialPort } = await import('serialport');
  if (SerialPort.binding && !(IN_PROCESS in SerialPort.binding.open)) requireMainThread();
  return adopt(new SerialPort({ path, baudRate }));
}

async function openUrl(address: string, baudRate: number): Promise<Port> {
  const [, scheme, bracketed, host = bracketed, port] =
    /^(tcp|rfc2217):\/\/(?:\[([^\]]+)\]|([^:/]+)):(\d+)\/?$/.exec(address) ?? [];
  if (!scheme) throw new ArgumentError(`${address} is not of the form tcp://HOST:PORT or rfc2217://HOST:PORT`);
  const socket = createConnection({ host, port: Number(port), noDelay: true, keepAlive: true });
  const timer = setTimeout(() => socket.destroy(new Error(`no answer in ${CONNECT_MS} ms`)), CONNECT_MS);
  try {
    await once(socket, 'connect');
    if (scheme === 'tcp') return streamPort(socket, address);
    const remote = new Rfc2217Port(streamPort(socket, address));
    await remote.setBaudRate(baudRate);
    return remote;
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
