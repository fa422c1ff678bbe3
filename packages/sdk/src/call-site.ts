// An error that is raised after a timer or a reply has none of its caller's frames, so each public call notes them.
import { VbusError } from './errors.js';

const traced = new WeakSet<VbusError>();

/** Wraps a function, so that an error with which it rejects has the stack of its call. */
export function withCallSite<This, Values extends unknown[], Result>(
  call: (this: This, ...values: Values) => Result,
): (this: This, ...values: Values) => Result {
  function wrapped(this: This, ...values: Values): Result {
    const site: { stack?: string } = {};
    const result = call.apply(this, values);
    if (!(result instanceof Promise)) return result;
    Error.captureStackTrace(site, wrapped);
    return result.catch((error: unknown) => {
      throw error instanceof VbusError ? atSite(error, site.stack) : error;
    }) as Result;
  }
  return Object.defineProperty(wrapped, 'name', { value: call.name });
}

/** Does the same for every method that a class itself declares. */
export function traceMethods({ prototype }: { readonly prototype: object }): void {
  for (const key of Reflect.ownKeys(prototype)) {
    const method: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value;
    if (key === 'constructor' || typeof method !== 'function') continue;
    Object.defineProperty(prototype, key, { value: withCallSite(method as () => unknown) });
  }
}

function atSite(shared: VbusError, siteStack = ''): VbusError {
  // One error may end many calls, as when the port is lost, and each needs a stack of its own.
  const error = traced.has(shared) ? copyOf(shared) : shared;
  traced.add(error);
  error.stack = `${error.name}: ${error.message}${siteStack.replace(/^.*/, '')}`;
  return error;
}

function copyOf(error: VbusError): VbusError {
  const copy = new Error(error.message, 'cause' in error ? { cause: error.cause } : {});
  return Object.assign(Object.setPrototypeOf(copy, Object.getPrototypeOf(error)), error);
}
