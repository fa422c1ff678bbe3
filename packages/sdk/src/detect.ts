import type { Reply } from '@vbus/proto-allmotion';
import { decodeVersion } from '@vbus/proto-gen2';
import { CARD_ADDRESSES, decodeOptions } from '@vbus/proto-kta';
import { identifyDtBoard } from '@vbus/proto-pmc';
import { DT_BAUD_RATE, DtPeer } from './dt/peer.js';
import { DIALECTS } from './dt/tables.js';
import { AbortError, NoReplyError } from './errors.js';
import type { Families } from './families.js';
import { GEN2_BAUD_RATE, Gen2Channel } from './gen2/channel.js';
import { KTA_BAUD_RATE, KtaChannel } from './kta/channel.js';
import type { Model } from './models.js';
import { checkOptions } from './wire/line.js';
import { confirmedText } from './wire/readings.js';
import type { Peer, Request } from './wire/request.js';
import type { Transport } from './wire/transport.js';

export interface DetectOptions {
  /** The rates to try, in order. Default: the usual rate of each family, then their other common ones. */
  readonly baudRates?: readonly number[] | undefined;
  /** Goes on to the other rates after one at which boards answered. */
  readonly exhaustive?: boolean | undefined;
  /** How long to wait at each address, on top of the time on the wire. Default: 50. */
  readonly replyTimeoutMs?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface FoundBoard {
  /** Undefined for a DT board whose identity names none of the models. */
  readonly model: Model | undefined;
  readonly address: number | undefined;
  /** Undefined on a port that has no rate, such as TCP. */
  readonly baudRate: number | undefined;
  /** A KTA-290 cannot be asked for one. */
  readonly identity: string | undefined;
  /** Set for a KTA-290 that answers only commands with a checksum. */
  readonly checksum?: true;
}

const DT_BAUD_RATES = [DT_BAUD_RATE, 19_200, 38_400, 57_600, 115_200, 230_400];
const BAUD_RATES = [DT_BAUD_RATE, KTA_BAUD_RATE, GEN2_BAUD_RATE, 19_200, 115_200, 230_400, 28_800, 14_400, 4800, 2400];
const DT_ADDRESSES = 16;
const ATTEMPTS = 4;

interface Search {
  readonly families: Families;
  readonly baudRate: number | undefined;
  readonly signal: AbortSignal | undefined;
  readonly limits: Peer['limits'];
}

export function checkDetectOptions({ baudRates = [], replyTimeoutMs }: DetectOptions): void {
  for (const baudRate of baudRates) checkOptions({ baudRate });
  checkOptions({ replyTimeoutMs });
}

/** Asks every address of every family, by queries that move and change nothing. A rate of undefined is the port's own. */
export async function findBoards(
  families: Families,
  options: Omit<DetectOptions, 'baudRates'>,
  baudRates: readonly (number | undefined)[] | undefined,
): Promise<FoundBoard[]> {
  const { exhaustive, signal, replyTimeoutMs = 50 } = options;
  const found: FoundBoard[] = [];
  for (const baudRate of families.line.canSetBaudRate ? (baudRates ?? BAUD_RATES) : [undefined]) {
    const search = { families, baudRate, signal, limits: { replyTimeoutMs, attempts: ATTEMPTS } };
    // A Gen2 controller is alone on its bus, and over USB it answers at any rate.
    const lens = await findGen2(baudRates || !baudRate ? search : { ...search, baudRate: GEN2_BAUD_RATE });
    if (lens) return [lens];
    if (baudRates || DT_BAUD_RATES.includes(baudRate ?? DT_BAUD_RATE)) found.push(...(await findDt(search)));
    found.push(...(await findKta(search)));
    if (found.length > 0 && !exhaustive) break;
  }
  return found;
}

/** Whether anything came back, be it whole or damaged. An adapter's echo does not count. */
async function responds<Frame>({ signal }: Search, transport: Transport<Frame>, request: Request): Promise<boolean> {
  if (signal?.aborted) throw new AbortError('The scan was aborted', { cause: signal.reason });
  const { frame, context } = await transport.probe(request);
  return frame !== undefined || (context.received?.length ?? 0) > (context.sent?.length ?? 0);
}

/** A board that responded is asked properly, as what was heard may have been noise or the late reply of another. */
async function confirm<Result>(ask: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await ask();
  } catch (error) {
    if (error instanceof NoReplyError) return undefined;
    throw error;
  }
}

async function findDt(search: Search): Promise<FoundBoard[]> {
  const { baudRate, limits } = search;
  const { transport } = search.families.dt;
  const found: FoundBoard[] = [];
  const requestTo = (address: number): Request =>
    new DtPeer(DIALECTS.ezhr17en, address, 'dt', baudRate, limits).request('&');
  const record = async (address: number): Promise<void> => {
    const request = requestTo(address);
    const identity = await confirm(() => identify(transport, request));
    transport.forget(request.peer);
    if (identity === undefined) return;
    found.push({ model: identifyDtBoard(identity), address, baudRate, identity });
  };
  for (let address = 1; address <= DT_ADDRESSES; address++) {
    if (!(await responds(search, transport, requestTo(address)))) continue;
    // What was heard may be the late reply of the address before.
    if (address > 1 && found.at(-1)?.address !== address - 1) await record(address - 1);
    await record(address);
  }
  return found;
}

function identify(transport: Transport<Reply>, request: Request): Promise<string> {
  return confirmedText(transport.line, async () => {
    const { frame, context } = await transport.ask(request);
    return [frame.data, context];
  });
}

async function findKta(search: Search): Promise<FoundBoard[]> {
  const { baudRate, limits } = search;
  const { transport } = search.families.kta;
  const found: FoundBoard[] = [];
  for (const address of CARD_ADDRESSES) {
    // A card in checksum mode takes the first byte after a plain line for its checksum, so that mode is asked twice.
    for (const checksum of [false, true, true]) {
      const channel = new KtaChannel(transport, address, checksum, baudRate, limits);
      if (!(await responds(search, transport, channel.request(1, 'STAT')))) continue;
      const options = await confirm(() => channel.number(1, 'OPTN'));
      transport.forget(channel);
      if (options === undefined) continue;
      const mode = decodeOptions(options).checksum ? ({ checksum: true } as const) : {};
      found.push({ model: 'kta290', address, baudRate, identity: undefined, ...mode });
      break;
    }
  }
  return found;
}

async function findGen2(search: Search): Promise<FoundBoard | undefined> {
  const { baudRate, limits } = search;
  const { transport, protocol } = search.families.gen2;
  const channel = new Gen2Channel(transport, protocol, baudRate, limits);
  if (!(await responds(search, transport, channel.syncQuery([])))) return undefined;
  const version = await confirm(() => channel.read('versionsw'));
  transport.forget(channel);
  if (version === undefined) return undefined;
  return { model: 'gen2', address: undefined, baudRate, identity: `firmware ${decodeVersion(version).join('.')}` };
}
