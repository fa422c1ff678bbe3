import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Losses } from './losses.js';
import { type Framing, type Line, MAX_UNSENT_BYTES, type Port } from './port.js';
import { errorCode, explainLimit } from './system-error.js';

/** How long a client that has finished sending, as `printf ... | nc` does, still gets output after the last byte. */
const LINGER_MS = 1000;
/** Finds a client whose machine vanished, which would otherwise hold the port for ever. */
const KEEP_ALIVE_MS = 10_000;
/** After a chunk of this size the rest of the process gets a turn. */
const FLOOD_BYTES = 4096;
/** Event loop turns that a connection needs, at most, to go from the kernel to its first bytes being read. */
const QUIET_TURNS = 3;
const MAX_TURNS = 64;
/** Connections that may wait for the one before them to be read. */
const MAX_WAITING = 1024;

export interface Address {
  host: string;
  /** 0 picks a free one. */
  port: number;
}

export type ListeningPort = Port & { port: number };

/** What one connection speaks. */
export interface Session {
  receive(chunk: Uint8Array): void;
  /** Turns the boards' bytes into what goes on the connection. */
  encode(bytes: Uint8Array): Uint8Array;
  baudRate(): number | undefined;
  framing?(): Framing | undefined;
}

/** A session's own way to its client. */
export interface Peer {
  /** Returns false, and sends nothing, when too much is unread. */
  write(bytes: Uint8Array): boolean;
  /** Keeps output back, up to the usual limit, or lets it go. */
  hold(held: boolean): void;
}

interface Client {
  socket: Socket;
  peer: Peer;
  session: Session;
  /** Runs once the client has finished sending. */
  linger?: NodeJS.Timeout;
}

function peerOf(socket: Socket): Peer {
  return {
    write(bytes) {
      if (socket.writableLength > MAX_UNSENT_BYTES) return false;
      socket.write(bytes);
      return true;
    },
    hold(held) {
      if (!held) socket.uncork();
      else if (socket.writableCorked === 0) socket.cork();
    },
  };
}

/** A TCP port for one client at a time. Two hosts on one bus would take each other's replies. */
class SocketPort implements ListeningPort {
  port = 0;
  private readonly server = createServer({ allowHalfOpen: true, noDelay: true, pauseOnConnect: true });
  private readonly losses: Losses;
  private client: Client | undefined;
  private plugged = true;
  private chunkCount = 0;
  private waitingCount = 0;
  /** Resolves once every connection so far has been served or refused. */
  private admissions = Promise.resolve();

  constructor(
    private readonly line: Line,
    private readonly startSession: (peer: Peer) => Session,
  ) {
    this.losses = new Losses(line);
    this.server.on('connection', (socket) => this.enqueue(socket));
  }

  async listen({ host, port }: Address): Promise<void> {
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (error) {
      const taken = 'another program has that port. Stop it, or choose another port; 0 picks a free one';
      throw new Error(
        `cannot listen on ${host}:${port}: ${errorCode(error) === 'EADDRINUSE' ? taken : explainLimit(error)}`,
      );
    }
    this.port = (this.server.address() as AddressInfo).port;
    this.server.on('error', (error) => this.line.note(`cannot accept a client: ${explainLimit(error)}`, 'port-failed'));
  }

  send(bytes: Uint8Array): void {
    const { client } = this;
    if (!client) this.losses.drop('absent', bytes.length);
    else if (!client.peer.write(client.session.encode(bytes))) this.losses.drop('overrun', bytes.length);
    else if (client.socket.writableLength === 0) this.losses.end();
    client?.linger?.refresh();
  }

  baudRate(): number | undefined {
    return this.client?.session.baudRate();
  }

  framing(): Framing | undefined {
    return this.client?.session.framing?.();
  }

  hasClient(): boolean {
    return this.client !== undefined;
  }

  async takeInput(): Promise<void> {
    await this.untilQuiet();
    for (let rounds = 0; this.waitingCount > 0 && rounds < MAX_TURNS; rounds++) {
      await this.admissions;
      await this.untilQuiet();
    }
  }

  /** Node hands each write to the kernel at once, unless the client has stopped reading. */
  async flush(): Promise<void> {}

  setPlugged(plugged: boolean): void {
    this.plugged = plugged;
    if (plugged || !this.client) return;
    this.client.socket.resetAndDestroy();
    this.dismiss();
  }

  async close(): Promise<void> {
    this.plugged = false;
    this.dismiss();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private async untilQuiet(): Promise<void> {
    for (let turns = 0, quietTurns = 0; quietTurns < QUIET_TURNS && turns < MAX_TURNS; turns++) {
      const before = this.chunkCount;
      await nextTurn();
      quietTurns = this.chunkCount === before ? quietTurns + 1 : 0;
    }
  }

  /** Clients that connect, write and close in a row arrive together. Each is read to its end before the next is judged. */
  private enqueue(socket: Socket): void {
    socket.on('error', () => socket.destroy());
    this.chunkCount++;
    if (!this.client && this.waitingCount === 0) {
      this.admit(socket);
      return;
    }
    if (this.waitingCount >= MAX_WAITING) {
      this.line.note(`refused a client on TCP port ${this.port}: ${MAX_WAITING} are waiting already`, 'port-busy');
      socket.resetAndDestroy();
      return;
    }
    this.waitingCount++;
    // Its bytes are fetched now: a reply to a client that has closed would end the connection with them unread.
    socket.read(0);
    this.admissions = this.admissions.then(async () => {
      await this.untilQuiet();
      this.waitingCount--;
      this.admit(socket);
    });
  }

  private admit(socket: Socket): void {
    if (this.client?.linger) this.dismiss();
    if (this.client)
      this.line.note(`refused a second client on TCP port ${this.port}: close the first one first`, 'port-busy');
    if (this.client || !this.plugged) socket.resetAndDestroy();
    else if (!socket.destroyed) this.serve(socket);
  }

  private serve(socket: Socket): void {
    const peer = peerOf(socket);
    const client: Client = { socket, peer, session: this.startSession(peer) };
    this.client = client;
    socket.setKeepAlive(true, KEEP_ALIVE_MS);
    socket.on('data', (chunk: Buffer) => {
      this.chunkCount++;
      client.session.receive(chunk);
      if (chunk.length < FLOOD_BYTES) return;
      socket.pause();
      setImmediate(() => socket.resume());
    });
    const linger = (): void => {
      if (this.client === client) client.linger = setTimeout(() => this.dismiss(), LINGER_MS);
    };
    if (socket.readableEnded) linger();
    else socket.on('end', linger);
    socket.on('close', () => {
      if (this.client === client) this.dismiss();
    });
    socket.resume();
    this.line.changed();
  }

  private dismiss(): void {
    if (!this.client) return;
    clearTimeout(this.client.linger);
    this.client.socket.destroy();
    this.client = undefined;
    this.line.changed();
  }
}

export async function listen(line: Line, address: Address, start: (peer: Peer) => Session): Promise<ListeningPort> {
  const port = new SocketPort(line, start);
  await port.listen(address);
  return port;
}
