import { signal } from '@preact/signals';
import type { WatchEvents } from '@vbus/control-api';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export type WatchEvent = { [Type in keyof WatchEvents]: { type: Type; data: WatchEvents[Type] } }[keyof WatchEvents];

/** vbus answered, and said no. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Why the user's last action failed. */
export const problem = signal<string | undefined>(undefined);

/** Joins names from the rig into a path of the API. */
export function at(...parts: (string | number)[]): string {
  return `/api/${parts.map(encodeURIComponent).join('/')}`;
}

async function request(method: Method, path: string, body?: object, signal?: AbortSignal): Promise<Response> {
  const token = encodeURIComponent(new URLSearchParams(location.hash.slice(1)).get('token') ?? '');
  const headers = { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' };
  const response = await fetch(path, { method, headers, body: body && JSON.stringify(body), signal });
  if (!response.ok) throw new Refusal(response.status, (await response.json()).error);
  return response;
}

export async function call<Answer>(method: Method, path: string, body?: object, signal?: AbortSignal): Promise<Answer> {
  return (await request(method, path, body, signal)).json();
}

/** A call that the user asked for. If it fails, the page says why and the answer is undefined. */
export async function act<Answer = object>(method: Method, path: string, body?: object): Promise<Answer | undefined> {
  try {
    const answer = await call<Answer>(method, path, body);
    problem.value = undefined;
    return answer;
  } catch (error) {
    problem.value = error instanceof Refusal ? error.message : 'vbus did not answer';
    return undefined;
  }
}

/** Sends one value at a time, and of those that wait only the newest, so that an old one never arrives last. */
export function newestOnly<Value>(send: (value: Value) => Promise<unknown>): (value: Value) => Promise<void> {
  let waiting: [Value] | undefined;
  let queue = Promise.resolve();
  return (value) => {
    waiting = [value];
    queue = queue.then(async () => {
      const taken = waiting;
      waiting = undefined;
      if (taken) await send(taken[0]);
    });
    return queue;
  };
}

/** EventSource cannot send the token in a header, so the stream is read with fetch. */
export async function* watchEvents(signal: AbortSignal): AsyncGenerator<WatchEvent> {
  const { body } = await request('GET', `${at('watch')}?journal=true`, undefined, signal);
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
    const events = (rest + chunk.value).split('\n\n');
    rest = events.pop() ?? '';
    for (const event of events) {
      const [, type, data] = /^event: (\w+)\ndata: (.*)$/s.exec(event) ?? [];
      if (data) yield { type, data: JSON.parse(data) } as WatchEvent;
    }
  }
}
