import * as z from 'zod';
import { reportCall } from './report.js';
import type { Route } from './route.js';
import { routes } from './routes.js';
import { type Stream, streams } from './streams.js';

type Json = Record<string, unknown>;

export const OPENAPI_PATH = '/api/openapi.json';
export const OPENAPI_SUMMARY = 'The OpenAPI 3.1 description of all these calls';

export const FAILURES = {
  400: 'The body is not JSON, or a key or value in it is wrong',
  401: 'The token is missing or wrong',
  403: 'The Host is not loopback, or the Origin is foreign',
  404: 'There is no such call, device, bus, axis, fault, mark or stream',
  413: 'The body is too large',
  429: 'Too many `/api/watch` streams are open',
} as const;

const failure = z.object({ error: z.string().describe('The cause, in words') }).meta({ id: 'Failure' });

/** Gathers the named schemas, which OpenAPI keeps in one place. */
class Components {
  readonly schemas: Json = {};

  content(mediaType: string, schema: z.ZodType): Json {
    // Inside a wrapper, a named schema becomes a reference even at the top.
    const text = JSON.stringify(z.toJSONSchema(z.object({ schema }), { io: 'input' }));
    const { properties, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/'));
    Object.assign(this.schemas, $defs);
    return { [mediaType]: properties };
  }
}

function operation(
  { method, path, summary, query = {} }: Pick<Route, 'method' | 'path' | 'summary' | 'query'>,
  success: Json,
): Json {
  const words = path.split(/\W+/).filter((word) => word !== '' && word !== 'api');
  return {
    operationId: [method.toLowerCase(), ...words].join('_'),
    summary,
    parameters: [
      ...[...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
        name,
        in: 'path',
        required: true,
        schema: { type: 'string' },
      })),
      ...Object.entries(query).map(([name, description]) => ({
        name,
        in: 'query',
        description,
        schema: { type: 'string' },
      })),
    ],
    responses: { 200: success, '4XX': { $ref: '#/components/responses/Failure' } },
  };
}

function describeRoute(route: Route, components: Components): Json {
  return {
    ...operation(route, { description: 'Done', content: components.content('application/json', route.returns) }),
    requestBody: route.body && { required: true, content: components.content('application/json', route.body) },
  };
}

function describeStream({ path, summary, query, events }: Stream, components: Components): Json {
  const description = 'Server-sent events. Each is named by `event`, and its `data` is JSON';
  const event = z.union(Object.entries(events.shape).map(([name, data]) => z.object({ event: z.literal(name), data })));
  return operation(
    { method: 'GET', path, summary, query },
    { description, content: components.content('text/event-stream', event) },
  );
}

/** The control API in OpenAPI 3.1, made from the schemas of its routes. */
export function describeApi(): Json {
  const components = new Components();
  const paths: Record<string, Json> = {};
  for (const route of routes)
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: describeRoute(route, components) };
  for (const stream of streams) paths[stream.path] = { get: describeStream(stream, components) };
  const page = { description: 'The report', content: components.content('text/html', z.string()) };
  paths[reportCall.path] = { get: operation({ method: 'GET', ...reportCall }, page) };
  const itself = { description: 'This document', content: components.content('application/json', z.looseObject({})) };
  paths[OPENAPI_PATH] = { get: operation({ method: 'GET', path: OPENAPI_PATH, summary: OPENAPI_SUMMARY }, itself) };
  const reasons = Object.entries(FAILURES).map(([status, reason]) => `${status}: ${reason}.`);
  return {
    openapi: '3.1.0',
    info: { title: 'vbus control API', version: '1' },
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        Failure: { description: reasons.join(' '), content: components.content('application/json', failure) },
      },
      schemas: components.schemas,
    },
  };
}
