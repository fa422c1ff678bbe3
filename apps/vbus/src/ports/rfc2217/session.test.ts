import { expect, onTestFinished, test } from 'vitest';
import { need, PYTHON, run } from '../../../test/clients/programs.js';
import { RecordingLine } from '../../../test/clients/recording-line.js';
import { listenRfc2217 } from './index.js';
import { ComPortSession } from './session.js';

function setUp() {
  const line = new RecordingLine();
  const peer = {
    sent: [],
    held: false,
    write: (bytes) => peer.sent.push(...bytes) > 0,
    hold: (on) => (peer.held = on),
  };
  const session = new ComPortSession(line, peer);
  const ask = (...bytes) => {
    peer.sent = [];
    session.receive(Uint8Array.from(bytes));
    return peer.sent;
  };
  return { line, peer, ask };
}

const comPort = (...bytes) => [255, 250, 44, ...bytes, 255, 240];

test('an option is agreed to once, and an unknown one is refused', () => {
  const { ask } = setUp();
  expect(ask(255, 253, 3)).toEqual([255, 251, 3]);
  expect(ask(255, 253, 3)).toEqual([]);
  expect(ask(255, 254, 3)).toEqual([255, 252, 3]);
  expect(ask(255, 251, 24)).toEqual([255, 254, 24]);
});

test("the speed starts as the boards', and bytes are heard at the speed set before them", () => {
  const { line, ask } = setUp();
  expect(ask(...comPort(1, 0, 0, 0, 0))).toEqual(comPort(101, 0, 0, 0x25, 0x80));
  expect(ask(65, ...comPort(1, 0, 0, 0, 255, 255), 66)).toEqual(comPort(101, 0, 0, 0, 255, 255));
  expect(line.writes).toMatchObject([
    { text: 'A', baudRate: 9600 },
    { text: 'B', baudRate: 255 },
  ]);
});

test('DTR and RTS read back as they were set', () => {
  const { ask } = setUp();
  ask(...comPort(5, 9));
  expect(ask(...comPort(5, 7), ...comPort(5, 10))).toEqual([...comPort(105, 9), ...comPort(105, 11)]);
});

test('framing reads back as it was set, and goes with the bytes that follow', () => {
  const { line, ask } = setUp();
  ask(65, ...comPort(2, 7), ...comPort(3, 3), ...comPort(4, 2), 66);
  expect(ask(...comPort(2, 0), ...comPort(3, 0))).toEqual([...comPort(102, 7), ...comPort(103, 3)]);
  expect(line.writes.map(({ framing }) => framing)).toEqual([undefined, { dataBits: 7, parity: 'even', stopBits: 2 }]);
});

test('the client can suspend and resume output', () => {
  const { peer, ask } = setUp();
  ask(...comPort(8));
  expect(peer.held).toBe(true);
  ask(...comPort(9));
  expect(peer.held).toBe(false);
});

test('a subnegotiation that never ends is dropped, and data flows again', () => {
  const { line, ask } = setUp();
  ask(255, 250, ...Array(257).fill(0), 65);
  expect([line.heard, line.notes.length]).toEqual(['A', 1]);
});

test('pyserial sets the speed, uses the modem lines and passes every byte', async (context) => {
  need(context, 'python:serial');
  const line = new RecordingLine();
  const port = await listenRfc2217(line, { host: '127.0.0.1', port: 0 });
  line.echoTo = port;
  onTestFinished(() => port.close());
  const client = `
import serial
port = serial.serial_for_url('rfc2217://127.0.0.1:${port.port}', 19200, timeout=20)
port.dtr = port.rts = False
port.write(bytes(range(256)))
print(port.read(256) == bytes(range(256)).upper(), port.cts, port.dsr, port.cd, port.ri)`;
  expect(await run(PYTHON, ['-c', client])).toMatchObject({ stdout: 'True True True True False\n', stderr: '' });
  expect(line.writes[0].baudRate).toBe(19_200);
});
