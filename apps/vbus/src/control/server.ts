import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { LiveRig } from '../live/live-rig.js';
import { errorSummary } from '../ports/system-error.js';
import type { Control } from './app.js';
import { dashboardLink } from './link.js';

export interface ControlServer {
  readonly url: string;
  readonly token: string;
  /** The token is in its fragment, which a browser never sends. */
  readonly dashboard: string;
  /** How many calls have come in whole, and have no answer yet. */
  unansweredCalls(): number;
  close(): Promise<void>;
}

export interface ControlOptions {
  /** The loopback port of the control API and the dashboard. Default: a free one. */
  readonly controlPort?: number;
  /** The control API's token. Default: a random one. */
  readonly token?: string;
}

const MAX_CONNECTIONS = 512;

/** Listens on loopback. The routes load with the first request, so a rig that nobody asks pays nothing for them. */
export async function serveControl(live: LiveRig, options: ControlOptions = {}): Promise<ControlServer> {
  const { controlPort = 0, token = randomBytes(24).toString('hex') } = options;
  let control: Promise<Control> | undefined;
  const responses = new Set<ServerResponse>();
  const server = createServer((request, response) => {
    responses.add(response.once('close', () => responses.delete(response)));
    control ??= import('./app.js').then(({ createControl }) => createControl(live, token));
    control.then(({ answer }) => answer(request, response)).catch((error: Error) => response.destroy(error));
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(controlPort, '127.0.0.1'), 'listening').catch((error) => {
    throw new Error(`the control API cannot listen on port ${controlPort}: ${errorSummary(error)}`);
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url,
    token,
    dashboard: dashboardLink(url, token),
    unansweredCalls: () => [...responses].filter(({ req, headersSent }) => req.complete && !headersSent).length,
    async close(): Promise<void> {
      const closed = once(server.close(), 'close');
      await control?.then(({ finish }) => finish()).catch(() => undefined);
      server.closeAllConnections();
      await closed;
    },
  };
}
