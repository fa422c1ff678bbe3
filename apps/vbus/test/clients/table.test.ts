import { writeFileSync } from 'node:fs';
import { spawn } from 'node-pty';
import { expect, onTestFinished, test, vi } from 'vitest';
import { type Finished, need } from './programs.js';
import { IDENTITY, ROWS, SECTION, TABLE_RIG, WINE_ROW } from './table.js';
import { Workbench } from './workbench.js';

/** These programs look for the port in a list. */
const LISTS = /find|mono/i;

/** What a command that has this word needs installed, and what builds its program. */
const NEEDS = [
  { word: 'picocom', names: ['picocom'] },
  { word: 'minicom', names: ['minicom'] },
  { word: 'tio ', names: ['tio'] },
  { word: 'screen', names: ['screen'] },
  { word: 'vbus exec', names: ['cc'] },
  { word: 'python3', names: ['python:serial'] },
  { word: 'PyQt5', names: ['python:PyQt5.QtSerialPort'] },
  { word: 'PyQt6', names: ['python:PyQt6.QtSerialPort'] },
  { word: 'find_visa', names: ['python:pyvisa_py'] },
  { word: 'find-chromium', names: ['chromium'] },
  { word: 'find-glob', names: [], build: 'cc -o find-glob find-glob.c' },
  { word: 'find-udev', names: ['/usr/include/libudev.h'], build: 'cc -o find-udev find-udev.c -ludev' },
  {
    word: 'find-libserialport',
    names: ['/usr/include/libserialport.h'],
    build: 'cc -o find-libserialport find-libserialport.c -lserialport',
  },
  {
    word: 'find-ros',
    names: ['c++', '/usr/include/serial.h'],
    // Debian's package lacks a header that its own includes.
    build: `mkdir serial; echo '#include <stdint.h>' > serial/v8stdint.h; c++ -I. -o find-ros find-ros.cpp -lcxx-serial`,
  },
  {
    word: 'find-libserial-cpp',
    names: ['c++', '/usr/include/libserial'],
    build: 'c++ -o find-libserial-cpp find-libserial.cpp -lserial',
  },
  { word: 'Jssc', names: ['javac', '/usr/share/java/jssc.jar'] },
  { word: 'Rxtx', names: ['javac', '/usr/share/java/RXTXcomm.jar'] },
  {
    word: 'find-go',
    names: ['go', '/usr/share/gocode/src/github.com/albenik/go-serial'],
    // Outside a module, Go takes a /v2 import only in a package of the GOPATH that has a go.mod.
    build: `mkdir -p go/src/find; cp find.go go/src/find; cd go/src/find; echo 'module find' > go.mod
      GO111MODULE=off GOPATH=$OLDPWD/go:/usr/share/gocode go build -o $OLDPWD/find-go`,
  },
  { word: 'mono', names: ['mono', 'mcs'], build: 'mcs Ask.cs' },
];

function keystroke(name) {
  if (name === 'Enter') return '\r';
  return name.startsWith('Ctrl-') ? String.fromCharCode(name.charCodeAt(5) & 0x1f) : name;
}

function openTerminal(bench, command) {
  const terminal = spawn('sh', ['-c', command], { cwd: bench.folder, env: bench.env, cols: 200 });
  const seen = { screen: '', status: undefined, type: (text) => terminal.write(text) };
  terminal.onData((text) => (seen.screen += text));
  terminal.onExit(({ exitCode }) => (seen.status = exitCode));
  onTestFinished(() => seen.status === undefined && terminal.kill());
  return seen;
}

let listing: Promise<Finished> | undefined;

/** Several listers open every terminal that they see. So none runs before a shell has seen the adapter alone. */
async function expectMachinePortsHidden(bench) {
  listing ??= bench.vbus('exec', 'rig.yaml', '--', 'sh', '-c', 'echo /dev/tty?* /sys/class/tty/tty?*');
  expect((await listing).stdout).toBe('/dev/ttyUSB0 /sys/class/tty/ttyUSB0\n');
}

test('every row of the table is understood', () => {
  expect(ROWS.length).toBe(SECTION.match(/^\|/gm).length - 2);
  expect(NEEDS.filter(({ word }) => !ROWS.some(([, command]) => command.includes(word)))).toEqual([]);
});

test.for(ROWS.filter((row) => row !== WINE_ROW))(
  '%s gets an answer',
  { timeout: 240_000 },
  async ([, written, quit], context) => {
    const needs = NEEDS.filter(({ word }) => written.includes(word));
    need(context, ...needs.flatMap(({ names }) => names));
    const bench = new Workbench().forClients();
    writeFileSync(bench.path('rig.yaml'), TABLE_RIG);
    if (LISTS.test(written)) await expectMachinePortsHidden(bench);
    for (const { build } of needs) if (build) expect(await bench.shell(build)).toMatchObject({ status: 0 });

    let command = written;
    if (!command.startsWith('vbus exec')) {
      const { bus } = await bench.up(TABLE_RIG);
      command = command.replace(':4001', `:${bus.tcp}`).replace(':4002', `:${bus.rfc2217}`);
    }

    if (quit.trim() === '') {
      // A browser is slow to start, so one run of it waits for an unplug and a replug, and then asks.
      const isBrowser = command.includes('chromium');
      const { status, stdout, stderr } = await bench.shell(isBrowser ? `${command} --replug` : command);
      expect([status, stdout], stderr).toEqual([0, expect.stringContaining(IDENTITY)]);
      if (isBrowser) expect(stdout).toMatch(/^disconnect: 1 to 0\nconnect: 0 to 1\n/);
      if (LISTS.test(command) && !isBrowser) {
        writeFileSync(bench.path('rig.yaml'), `${TABLE_RIG}    faults: [{ kind: unplug }]\n`);
        const unplugged = await bench.shell(command);
        expect(unplugged).toMatchObject({ status: 1, stderr: expect.stringContaining('no adapter') });
      }
      return;
    }
    const terminal = openTerminal(bench, command);
    // Terminal programs give no common sign of being ready, so the question is typed until it is answered.
    let looks = 0;
    const ask = () => {
      if (!terminal.screen.includes(IDENTITY) && looks++ % 5 === 0) terminal.type('/1&\r');
      expect(terminal.screen).toContain(IDENTITY);
    };
    await vi.waitFor(ask, { timeout: 40_000, interval: 50 });
    // minicom drops keys that arrive together, so they go one at a time, and round again until the program has left.
    const keys = quit.trim().split(' ').map(keystroke);
    let typed = 0;
    const leave = () => {
      if (terminal.status === undefined) terminal.type(keys[typed++ % keys.length]);
      expect(terminal.status, terminal.screen).toBe(0);
    };
    await vi.waitFor(leave, { timeout: 40_000, interval: 200 });
  },
);
