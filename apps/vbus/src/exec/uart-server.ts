// Answers the preloaded library. native/uart/client.c has the other end: one message each way on a connection.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { constants } from 'node:os';
import { basename } from 'node:path';
import { IOCTL } from '../ports/pty/ioctls.js';
import { fileIdentity, uarts } from '../ports/pty/uart.js';
import type { LatencyTimers } from './latency-timers.js';
import { claimSocketPath, shareBySecret } from './socket-path.js';

/** Where things are in a message. The answer has its result in place of the request. */
const AT = { device: 0, inode: 8, code: 16, argument: 24, end: 280 };
const REQUEST = { sync: 0, latencyTimer: 1 };
const NOT_ANSWERED = -1;

function findLatencyTimer(argument: Buffer, timers: LatencyTimers): number {
  const file = timers.resolve(argument.toString('utf8', 0, argument.indexOf(0)));
  if (file === undefined || Buffer.byteLength(file) >= argument.length) return NOT_ANSWERED;
  argument.fill(0).write(file);
  return 0;
}

function answer(socket: Socket, message: Buffer, timers: LatencyTimers): void {
  const finish = (result: number): void => {
    message.writeInt32LE(result, AT.code);
    socket.write(message);
  };
  const request = message.readUInt32LE(AT.code);
  const argument = message.subarray(AT.argument, AT.end);
  const [dev, ino] = [message.readBigUInt64LE(AT.device), message.readBigUInt64LE(AT.inode)];
  const uart = uarts.get(fileIdentity({ dev, ino }));
  try {
    if (request === REQUEST.latencyTimer) finish(findLatencyTimer(argument, timers));
    else if (!uart) finish(NOT_ANSWERED);
    else if (request === IOCTL.TCSBRK || request === IOCTL.TCSETSW) socket.on('close', uart.drain(finish));
    else if (request === REQUEST.sync) {
      uart.terminal.takeInput();
      finish(0);
    } else {
      const result = uart.control(request, argument);
      timers.follow(uart);
      finish(result);
    }
  } catch (error) {
    // The program may have removed or spoilt the folder of latency timers.
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    finish(constants.errno.EIO);
  }
}

export interface UartServer {
  /** What leads the library here. */
  readonly variables: NodeJS.ProcessEnv;
  close(): void;
}

/** Serves all the ports of this process. */
export async function serveUarts(timers: LatencyTimers): Promise<UartServer> {
  const { path, remove } = claimSocketPath();
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    socket.once('data', (message: Buffer) => {
      if (message.length === AT.end) answer(socket, message, timers);
      else socket.destroy();
    });
  });
  await once(server.listen(path), 'listening').catch((error) => {
    remove();
    throw error;
  });
  // Out of descriptors, Node drops the connection, and the library falls back on the kernel's answer.
  server.on('error', () => undefined);
  const names = [...uarts.values()].flatMap(({ terminal }) => terminal.links.slice(1).map((link) => basename(link)));
  return {
    variables: { VBUS_UART: [shareBySecret(path), ...names, process.env.VBUS_UART].filter(Boolean).join('\n') },
    close(): void {
      server.close();
      for (const socket of sockets) socket.destroy();
      remove();
    },
  };
}
