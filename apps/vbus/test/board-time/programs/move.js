// Usage: node move.js PORT
import assert from 'node:assert';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ReadlineParser, SerialPort } from 'serialport';

const port = new SerialPort({ path: process.argv[2], baudRate: 9600 });
await once(port, 'open');
// Without this, serialport 13 on Node 26 holds the reply back until some other event.
port.port.poller.on('readable', () => setImmediate(() => {}));
const lines = port.pipe(new ReadlineParser({ encoding: 'latin1' }));

function ask(command) {
  return new Promise((resolve) => {
    const timeout = setTimeout(resolve, 1000);
    lines.once('data', (line) => {
      clearTimeout(timeout);
      resolve(line);
    });
    port.write(command);
  });
}

assert(await ask('/1V1000A600000R\r'));
const start = Date.now();
let polls = 1;
for (; !((await ask('/1Q\r')).charCodeAt(3) & 0x20); polls++) await sleep(500);
const end = Date.now();
assert(!(await ask('/2Q\r')));
console.log((end - start) / 1000, polls, (Date.now() - end) / 1000);
port.close();
