import { timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** Keeps out web pages from elsewhere, also one whose name has been pointed at loopback. */
export const sameSiteOnly: MiddlewareHandler = async (context, next) => {
  const host = context.req.header('host') ?? '';
  const origin = context.req.header('origin');
  if (!LOOPBACK_HOST.test(host)) return context.json({ error: 'the Host header must name loopback' }, 403);
  if (origin !== undefined && origin !== `http://${host}`)
    return context.json({ error: 'a foreign Origin is refused' }, 403);
  return next();
};

export function tokenOnly(token: string): MiddlewareHandler {
  const expected = Buffer.from(token);
  return async (context, next) => {
    const given = Buffer.from(/^Bearer +(\S+)$/i.exec(context.req.header('authorization') ?? '')?.[1] ?? '');
    if (given.length === expected.length && timingSafeEqual(given, expected)) return next();
    const error = 'send "Authorization: Bearer <token>", with the token of this run of vbus';
    return context.json({ error }, 401, { 'WWW-Authenticate': 'Bearer' });
  };
}
