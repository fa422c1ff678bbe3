import type { Value } from '@vbus/control-api';
import type * as z from 'zod';
import type { LiveRig } from '../live/live-rig.js';
import type { Watches } from './watch/watches.js';

export const MAX_BODY_BYTES = 64 * 1024;

export interface Call<Body> {
  readonly live: LiveRig;
  readonly watches: Watches;
  readonly params: Readonly<Record<string, string>>;
  readonly query: Readonly<Record<string, string>>;
  readonly body: Body;
}

/** One call of the control API. The server, the OpenAPI description and the manual all read it. */
export interface Route<Body = unknown, Returns extends z.ZodType = z.ZodType> {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Parameters are written `{name}`. */
  readonly path: string;
  readonly summary: string;
  /** What each optional query parameter means. */
  readonly query?: Readonly<Record<string, string>>;
  readonly body?: z.ZodType<Body>;
  /** Default: `MAX_BODY_BYTES`. */
  readonly maxBodyBytes?: number;
  readonly returns: Returns;
  answer(call: Call<Body>): Promise<NoInfer<Value<Returns>>>;
}

/** Checks an answer against its schemas at compile time. */
export function route<Body, Returns extends z.ZodType>(definition: Route<Body, Returns>): Route {
  return definition;
}
