import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import type { StreamEvents } from '@vbus/control-api';
import { UsageError } from '@vbus/vdevice';
import { processStatus } from '../exec/process-status.js';
import { runtimeFolder } from '../live/folders.js';
import { readRunFiles } from '../live/run-file.js';
import { errorSummary } from '../ports/system-error.js';
import { dashboardLink } from './link.js';
import type { Route } from './route.js';
import type { RigView } from './views.js';

export interface FindOptions {
  readonly dir?: string;
  readonly pid?: number;
}

export type StreamEvent = {
  [Type in keyof StreamEvents]: { type: Type; data: StreamEvents[Type] };
}[keyof StreamEvents];

const PROBE_TIMEOUT_MS = 5000;

/** The other end of the control API, for the commands that work on a running rig. */
class ControlClient {
  constructor(
    readonly control: string,
    private readonly token: string,
  ) {}

  get dashboard(): string {
    return dashboardLink(this.control, this.token);
  }

  async call<Answer>(method: Route['method'], path: string, body?: object, signal?: AbortSignal): Promise<Answer> {
    return (await json(await this.open(method, path, body, signal))) as Answer;
  }

  /** Resolves once it is listening. The events end when vbus does. */
  async events(bus: string): Promise<AsyncIterable<StreamEvent>> {
    const response = await this.open('GET', `/api/events?bus=${encodeURIComponent(bus)}`);
    const lines = createInterface({ input: response })[Symbol.asyncIterator]();
    return (async function* (): AsyncGenerator<StreamEvent> {
      let type = '';
      for await (const line of lines) {
        if (line.startsWith('event: ')) type = line.slice('event: '.length);
        if (line.startsWith('data: ')) yield { type, data: JSON.parse(line.slice('data: '.length)) } as StreamEvent;
      }
    })();
  }

  private async open(method: string, path: string, body?: object, signal?: AbortSignal): Promise<IncomingMessage> {
    const headers = { Authorization: `Bearer ${this.token}`, 'Content-Type': 'application/json' };
    const sent = request(new URL(path, this.control), { method, headers, signal, agent: false });
    const [response]: IncomingMessage[] = await once(sent.end(body && JSON.stringify(body)), 'response').catch(
      (error) => {
        throw new Error(`vbus does not answer at ${this.control}: ${errorSummary(error)}`, { cause: error });
      },
    );
    if (response?.statusCode === 200) return response;
    const { error } = (await json(response as IncomingMessage)) as { error: string };
    throw response?.statusCode === 400 || response?.statusCode === 404 ? new UsageError(error) : new Error(error);
  }
}

export interface FoundRig {
  readonly client: ControlClient;
  readonly pid: number | undefined;
  readonly view: RigView;
}

async function probe(client: ControlClient, pid: number | undefined): Promise<FoundRig> {
  return { client, pid, view: await client.call('GET', '/api/rig', undefined, AbortSignal.timeout(PROBE_TIMEOUT_MS)) };
}

function isTimeout(error: Error): boolean {
  return error.cause instanceof Error && error.cause.name === 'AbortError';
}

/** As by Ctrl-Z. Only Linux can tell without waiting for an answer that does not come. */
function isSuspended(pid: number): boolean {
  return /^[Tt]$/.test(processStatus(pid)?.state ?? '');
}

/** The rig that the environment names, as under `vbus exec`, or else those whose run files are in the folder. */
export async function findRigs({ dir, pid }: FindOptions): Promise<FoundRig[]> {
  const { VBUS_CONTROL: control, VBUS_TOKEN: token } = process.env;
  if (control && token && dir === undefined && pid === undefined)
    return [await probe(new ControlClient(control, token), undefined)];
  const folder = dir ?? runtimeFolder();
  const files = readRunFiles(folder).filter((file) => pid === undefined || file.pid === pid);
  const awake = files.filter((file) => !isSuspended(file.pid));
  const answers = await Promise.allSettled(
    awake.map((file) => probe(new ControlClient(file.control, file.token), file.pid)),
  );
  const rigs = answers.flatMap((answer) => (answer.status === 'fulfilled' ? [answer.value] : []));
  if (rigs.length > 0) return rigs;
  // A run file whose process id has gone to another program refuses the connection. One that is only silent is a rig.
  const silent = awake.find((_, index) => isTimeout((answers[index] as PromiseRejectedResult).reason));
  const suspended = files.find((file) => !awake.includes(file));
  const { pid: stuck } = suspended ?? silent ?? {};
  if (stuck === undefined)
    throw new Error(`no rig is running in ${folder}. Start one with "vbus up", or give its --dir`);
  const state = suspended ? 'is suspended' : 'does not answer, and may be suspended';
  throw new Error(
    `the rig with pid ${stuck} ${state}. Let it go on with "fg" in its terminal, or "kill -CONT ${stuck}"`,
  );
}

/** Among several rigs, the one that has a bus or device of this name. */
export async function findRig(options: FindOptions, name?: string): Promise<FoundRig> {
  const rigs = await findRigs(options);
  const named = rigs.filter(({ view }) =>
    view.buses.some((bus) => bus.name === name || bus.devices.some(({ id }) => id === name)),
  );
  const [rig, ...others] = named.length > 0 ? named : rigs;
  if (rig && others.length === 0) return rig;
  const choices = rigs.map(({ pid, view }) => `--pid ${pid} (${view.buses[0]?.name})`);
  throw new UsageError(`several rigs are running; choose one: ${choices.join(', ')}`);
}
