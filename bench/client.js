// A serial client that blocks in the kernel, so that it adds as little as it can to what is measured.
import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';

const READ_LIMIT_DECISECONDS = '100';
const inbox = Buffer.alloc(4096);

/** What an AllMotion board answers when it starts a string. */
export const ACCEPTED = '\xff/0@\x03\r\n';

/** What an idle AllMotion board answers. */
export function readyReply(data = '') {
  return `\xff/0\`${data}\x03\r\n`;
}

export function checkReply(reply, expected) {
  if (reply !== expected) throw new Error(`expected ${JSON.stringify(expected)}, and got ${JSON.stringify(reply)}`);
}

/** Sets a port's speed, and makes a read that gets nothing give up. Both last until the port goes. */
export function configure(path, baudRate = 9600) {
  execFileSync('stty', ['-F', path, `${baudRate}`, 'min', '0', 'time', READ_LIMIT_DECISECONDS]);
}

export class Client {
  constructor(path) {
    this.fd = openSync(path, constants.O_RDWR | constants.O_NOCTTY);
  }

  send(text) {
    writeSync(this.fd, text, null, 'latin1');
  }

  /** Returns all that arrives up to a line feed. */
  receive() {
    let reply = '';
    while (!reply.endsWith('\n')) {
      const count = readSync(this.fd, inbox);
      if (count === 0) throw new Error(`a reply was lost, after ${JSON.stringify(reply)}`);
      reply += inbox.latin1Slice(0, count);
    }
    return reply;
  }

  ask(text) {
    this.send(text);
    return this.receive();
  }

  /** Returns how long the reply took, from just before the write. */
  expect(text, expected) {
    const startMs = performance.now();
    const reply = this.ask(text);
    const tookMs = performance.now() - startMs;
    checkReply(reply, expected);
    return tookMs;
  }

  /** Two exchanges with board 1 that no earlier reply can pass for. */
  setAndReadBack(position) {
    this.expect(`/1z${position}R\r`, ACCEPTED);
    this.expect('/1?0\r', readyReply(position));
  }

  close() {
    closeSync(this.fd);
  }
}

export async function withClient(path, work) {
  configure(path);
  const client = new Client(path);
  try {
    return await work(client);
  } finally {
    client.close();
  }
}
