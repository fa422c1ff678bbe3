import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { LiveRig } from '../live/live-rig.js';

export interface ControlServer {
  readonly url: string;
  readonly token: string;
  close(): Promise<void>;
}

const MAX_CONNECTIONS = 512;

/** Listens on a free loopback port. The routes load with the first request, so a rig that nobody asks pays nothing for them. */
export async function serveControl(live: LiveRig): Promise<ControlServer> {
  const token = randomBytes(24).toString('hex');
  let listener: Promise<RequestListener> | undefined;
  const server = createServer((request, response) => {
    listener ??= import('./app.js').then(({ controlListener }) => controlListener(live, token));
    listener.then((answer) => answer(request, response)).catch((error: Error) => response.destroy(error));
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    token,
    async close(): Promise<void> {
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
    },
  };
}
