import type { IncomingMessage, RequestListener } from 'node:http';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { messageOf, NotFoundError, parseValue, UsageError } from '@vbus/vdevice';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { LiveRig } from '../live/live-rig.js';
import { sameSiteOnly, tokenOnly } from './guard.js';
import { describeApi, OPENAPI_PATH } from './openapi.js';
import { pageFiles } from './page.js';
import { reportCall } from './report.js';
import { MAX_BODY_BYTES } from './route.js';
import { routes } from './routes.js';
import { streams } from './streams.js';
import { Watches } from './watch/watches.js';

async function readJson(request: IncomingMessage, maxBytes = MAX_BODY_BYTES): Promise<unknown> {
  const chunks: Buffer[] = [];
  let byteCount = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    byteCount += chunk.length;
    if (byteCount > maxBytes) throw new HTTPException(413, { message: `a body is at most ${maxBytes} bytes` });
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

export interface Control {
  readonly answer: RequestListener;
  /** Hands each open dashboard the end of the journal. */
  finish(): Promise<void>;
}

/** The control API and the dashboard's files. Every failure is answered with `{"error": "why"}`. */
export function createControl(live: LiveRig, token: string): Control {
  const app = new Hono<{ Bindings: HttpBindings }>();
  const watches = new Watches(live);
  app.use(sameSiteOnly);
  app.use('/api/*', tokenOnly(token));
  for (const route of routes) {
    app.on(route.method, route.path.replace(/\{(\w+)\}/g, ':$1'), async (context) => {
      const body = route.body && parseValue(route.body, await readJson(context.env.incoming, route.maxBodyBytes));
      const call = { live, watches, params: context.req.param(), query: context.req.query(), body };
      return context.json((await route.answer(call)) as object);
    });
  }
  for (const stream of streams) {
    app.get(stream.path, (context) => {
      // The router hands HEAD to this handler too, and would then try to answer a second time.
      if (context.req.method !== 'GET') return context.notFound();
      stream.open({ live, watches, query: context.req.query() }, context.env.outgoing);
      return RESPONSE_ALREADY_SENT;
    });
  }
  app.get(reportCall.path, async (context) => context.html(await reportCall.answer(live, context.req.query('mark'))));
  app.get(OPENAPI_PATH, (context) => context.json(describeApi()));
  app.get('*', pageFiles());
  app.notFound((context) => context.json({ error: `there is no ${context.req.method} ${context.req.path}` }, 404));
  app.onError((error, context) => context.json({ error: error.message }, statusOf(error)));
  return { answer: getRequestListener(app.fetch, { overrideGlobalObjects: false }), finish: () => watches.finish() };
}
