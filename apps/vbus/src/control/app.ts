import type { IncomingMessage, RequestListener } from 'node:http';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { messageOf, NotFoundError, parseValue, UsageError } from '@vbus/vdevice';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { LiveRig } from '../live/live-rig.js';
import { streamEvents } from './event-stream.js';
import { sameSiteOnly, tokenOnly } from './guard.js';
import { routes } from './routes.js';

const MAX_BODY_BYTES = 64 * 1024;

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let byteCount = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    byteCount += chunk.length;
    if (byteCount > MAX_BODY_BYTES)
      throw new HTTPException(413, { message: `a body is at most ${MAX_BODY_BYTES} bytes` });
    chunks.push(chunk);
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)) || '{}');
  } catch (error) {
    throw new UsageError(`the body is not JSON: ${messageOf(error)}`);
  }
}

function statusOf(error: Error): HTTPException['status'] {
  if (error instanceof HTTPException) return error.status;
  if (error instanceof NotFoundError) return 404;
  return error instanceof UsageError ? 400 : 500;
}

/** The control API. Every failure is answered with `{"error": "why"}`. */
export function controlListener(live: LiveRig, token: string): RequestListener {
  const app = new Hono<{ Bindings: HttpBindings }>();
  app.use(sameSiteOnly);
  app.use('/api/*', tokenOnly(token));
  for (const route of routes) {
    app.on(route.method, route.path.replace(/\{(\w+)\}/g, ':$1'), async (context) => {
      const body = route.body && parseValue(route.body, await readJson(context.env.incoming));
      return context.json((await route.answer({ live, params: context.req.param(), body })) as object);
    });
  }
  app.get('/api/events', (context) => {
    const bus = context.req.query('bus');
    streamEvents(live, context.env.outgoing, bus && live.simulation.bus(bus).spec.name);
    return RESPONSE_ALREADY_SENT;
  });
  app.notFound((context) => context.json({ error: `there is no ${context.req.method} ${context.req.path}` }, 404));
  app.onError((error, context) => context.json({ error: error.message }, statusOf(error)));
  return getRequestListener(app.fetch, { overrideGlobalObjects: false });
}
