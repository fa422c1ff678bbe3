// How to build and start each program that makes the long move. README.md says what they do.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PYTHON = '/usr/bin/python3';

export const source = (name) => fileURLToPath(new URL(name, import.meta.url));

const python = (what, style) => ({
  what: `Python and pyserial, ${what}`,
  times: 500,
  needs: ['python:serial'],
  run: (_, port) => [PYTHON, source('move.py'), port, style],
});

/** `times` is the least speed that the benchmark asks for. `build` and `run` are given a folder to work in. */
export const MOVERS = [
  python('plain', 'plain'),
  python('with threads, queues and a watchdog', 'threads'),
  python('with asyncio', 'asyncio'),
  python('spinning on `in_waiting`', 'spin'),
  {
    what: 'C with `VTIME` reads',
    times: 500,
    needs: ['cc'],
    build: (folder) => ['cc', '-O2', '-D_FORTIFY_SOURCE=2', '-o', join(folder, 'move'), source('move.c')],
    run: (folder, port) => [join(folder, 'move'), port],
  },
  {
    what: 'C# under Mono',
    times: 500,
    needs: ['mcs', 'mono'],
    build: (folder) => ['mcs', `-out:${join(folder, 'Move.exe')}`, source('Move.cs')],
    run: (folder, port) => ['mono', join(folder, 'Move.exe'), port],
  },
  {
    what: 'Qt',
    times: 500,
    needs: ['python:PyQt5.QtSerialPort'],
    run: (_, port) => [PYTHON, source('move_qt.py'), port],
  },
  {
    what: 'Node with serialport',
    times: 250,
    needs: [],
    run: (_, port) => [process.execPath, source('move.js'), port],
  },
  {
    what: 'Node with the SDK',
    times: 250,
    needs: [],
    choosesItsPolls: true,
    run: (_, port) => [process.execPath, source('move-sdk.js'), port],
  },
  {
    what: 'A shell script with `sleep` and `timeout`',
    times: 100,
    needs: ['timeout'],
    run: (_, port) => ['sh', source('move.sh'), port],
  },
  {
    what: 'Java',
    times: 100,
    needs: ['javac', 'java'],
    build: (folder) => ['javac', '-d', folder, source('Move.java')],
    run: (folder, port) => ['java', '-cp', folder, 'Move', port],
  },
];
