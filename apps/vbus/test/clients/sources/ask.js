// Asks board 1 who it is with node-serialport. Usage: node ask.js PORT [--lines]
import assert from 'node:assert';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { ReadlineParser, SerialPort } from 'serialport';

const port = new SerialPort({ path: process.argv[2], baudRate: 9600 });
await once(port, 'open');
// Without this, serialport 13 on Node 26 holds the reply back until some other event.
port.port.poller.on('readable', () => setImmediate(() => {}));
if (process.argv[3] === '--lines') {
  await promisify(port.set).call(port, { dtr: false, rts: true });
  assert((await promisify(port.get).call(port)).cts);
}
port.write('/1&\r');
const [reply] = await once(port.pipe(new ReadlineParser({ encoding: 'latin1' })), 'data');
console.log(reply.slice(4, -2));
port.close();
