import { DtProtocol } from './dt/protocol.js';
import { Gen2Protocol } from './gen2/channel.js';
import { KtaProtocol } from './kta/channel.js';
import type { Line } from './wire/line.js';
import type { Protocol } from './wire/request.js';
import { Transport } from './wire/transport.js';

interface Family<Own extends { shapesOf(frame: never): unknown }> {
  readonly protocol: Own;
  readonly transport: Transport<Parameters<Own['shapesOf']>[0]>;
}

/** The protocols in use on one line. Each reads the line only from when it is first needed. */
export class Families {
  #dt: Family<DtProtocol> | undefined;
  #kta: Family<KtaProtocol> | undefined;
  #gen2: Family<Gen2Protocol> | undefined;

  constructor(readonly line: Line) {}

  get dt(): Family<DtProtocol> {
    this.#dt ??= this.#create(new DtProtocol(this.line));
    return this.#dt;
  }

  get kta(): Family<KtaProtocol> {
    this.#kta ??= this.#create(new KtaProtocol(this.line));
    return this.#kta;
  }

  get gen2(): Family<Gen2Protocol> {
    this.#gen2 ??= this.#create(new Gen2Protocol());
    return this.#gen2;
  }

  #create<Own, Frame>(protocol: Own & Protocol<Frame>): { protocol: Own; transport: Transport<Frame> } {
    return { protocol, transport: new Transport<Frame>(this.line, protocol) };
  }
}
