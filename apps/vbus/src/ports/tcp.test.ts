import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, need } from '../../test/clients/programs.js';
import { latin1, RecordingLine } from '../../test/clients/recording-line.js';
import { listenTcp } from './tcp.js';

async function setUp() {
  const line = new RecordingLine();
  const port = await listenTcp(line, { host: '127.0.0.1', port: 0 });
  line.echoTo = port;
  onTestFinished(() => port.close());
  const dial = () => {
    const socket = connect({ port: port.port, host: '127.0.0.1', noDelay: true });
    const client = { socket, text: '', error: undefined, closed: new Promise((done) => socket.on('close', done)) };
    socket.on('data', (chunk) => (client.text += chunk.toString('latin1')));
    socket.on('error', (error) => (client.error = error.code));
    onTestFinished(() => socket.destroy());
    return client;
  };
  const attach = async () => {
    const client = dial();
    await once(client.socket, 'connect');
    await port.takeInput();
    return client;
  };
  return { line, port, dial, attach };
}

test('bytes pass unchanged and with no speed, and takeInput has them all', async () => {
  const { line, port, attach } = await setUp();
  const client = await attach();
  client.socket.write(latin1('a\xff\r\0'));
  await port.takeInput();
  expect(line.writes).toEqual([{ text: 'a\xff\r\0', baudRate: undefined, alsoHeardAt: undefined }]);
  await eventually(() => expect(client.text).toBe('A\xff\r\0'));
});

test('a second client is reset unheard, with a note, and the first carries on', async () => {
  const { line, dial, attach } = await setUp();
  const first = await attach();
  const second = dial();
  second.socket.write('intruder');
  await second.closed;
  first.socket.write('still');
  await eventually(() => expect(first.text).toBe('STILL'));
  expect([second.text, second.error, line.heard]).toEqual(['', 'ECONNRESET', 'still']);
  expect(line.notes).toEqual([expect.stringContaining('refused a second client')]);
});

test('a client that closes and reconnects at once is let in', async () => {
  const { line, dial } = await setUp();
  for (let round = 0; round < 100; round++) {
    const { socket } = dial();
    socket.write(`r${round}`);
    expect(String(await once(socket, 'data'))).toBe(`R${round}`);
    socket.destroy();
  }
  expect(line.notes).toEqual([]);
});

test('one-shot clients that pile up are all heard, in order', async (context) => {
  need(context, 'bash');
  const { line, port } = await setUp();
  // The server cannot run meanwhile, so all of them wait in the kernel. One sends nothing.
  const script =
    'for n in {1..60}; do printf "$n," > /dev/tcp/127.0.0.1/$0; ((n != 9)) || : > /dev/tcp/127.0.0.1/$0; done';
  execFileSync('bash', ['-c', script, String(port.port)]);
  await port.takeInput();
  expect(line.heard).toBe(Array.from({ length: 60 }, (_, index) => `${index + 1},`).join(''));
  expect(line.notes.filter((text) => text.includes('refused'))).toEqual([]);
});

test('a client that has finished sending still gets its reply, and is then let go', async () => {
  const { line, port, attach } = await setUp();
  line.echoTo = undefined;
  const client = await attach();
  await new Promise((done) => client.socket.end('ask', done));
  await port.takeInput();
  port.send(latin1('late'));
  await client.closed;
  expect([client.text, port.hasClient()]).toEqual(['late', false]);
});

test('output with no client, or for one that never reads, is dropped with a note', async () => {
  const { line, port, attach } = await setUp();
  port.send(latin1('lost'));
  (await attach()).socket.pause();
  for (let count = 0; count < 1000; count++) port.send(new Uint8Array(65_536));
  await port.flush();
  expect(line.notes).toEqual([expect.stringContaining('no program'), expect.stringContaining('does not read')]);
});

test('an unplug resets the client and keeps others out until the replug', async () => {
  const { port, dial, attach } = await setUp();
  const client = await attach();
  port.setPlugged(false);
  await Promise.all([client.closed, dial().closed]);
  expect(client.error).toBe('ECONNRESET');
  port.setPlugged(true);
  await attach();
  expect(port.hasClient()).toBe(true);
});

test('a port that is taken is refused by number', async () => {
  const { line, port } = await setUp();
  await expect(listenTcp(line, { host: '127.0.0.1', port: port.port })).rejects.toThrow(
    `127.0.0.1:${port.port}: another program has that port`,
  );
});
