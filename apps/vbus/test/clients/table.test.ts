import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { spawn } from 'node-pty';
import { expect, onTestFinished, test, vi } from 'vitest';
import { need } from './programs.js';
import { Workbench } from './workbench.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const page = readFileSync(here('../../../../docs/clients.md'), 'utf8');
const section = page.split(/^## /m).find((text) => text.startsWith('Commands that work'));
const rig = /```yaml\n(.*?)```/s.exec(section)[1].replace(/: 400\d/g, ': 0');
const rows = [...section.matchAll(/^\| (.+?) \| `(.+)` \|(.*)\|$/gm)];

const IDENTITY = 'EZStepper AllMotion V7.21';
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
      GO111MODULE=off GOPATH=$OLDPWD/go:/usr/share/gocode GOCACHE=$XDG_CACHE_HOME/go go build -o $OLDPWD/find-go`,
  },
  { word: 'mono', names: ['mono', 'mcs'], build: 'mcs Ask.cs' },
  {
    word: 'wine',
    names: ['wine', 'x86_64-w64-mingw32-gcc'],
    build: 'x86_64-w64-mingw32-gcc -o ask-win32.exe ask-win32.c',
  },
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

test('every row of the table is understood', () => {
  expect(rows.length).toBe(section.match(/^\|/gm).length - 2);
  expect(NEEDS.filter(({ word }) => !rows.some((row) => row[2].includes(word)))).toEqual([]);
});

test.for(rows.map((row) => row.slice(1)))(
  '%s gets an answer',
  { timeout: 240_000 },
  async ([, written, quit], context) => {
    const needs = NEEDS.filter(({ word }) => written.includes(word));
    need(context, ...needs.flatMap(({ names }) => names));
    const bench = new Workbench().forClients();
    writeFileSync(bench.path('rig.yaml'), rig);
    for (const { build } of needs) if (build) expect(await bench.shell(build)).toMatchObject({ status: 0 });

    let command = written;
    if (!command.startsWith('vbus exec')) {
      const { bus } = await bench.up(rig);
      command = command.replace(':4001', `:${bus.tcp}`).replace(':4002', `:${bus.rfc2217}`);
    }

    if (quit.trim() === '') {
      if (command.includes('wine')) onTestFinished(() => bench.shell('wineserver -k; wineserver -w'));
      const { status, stdout, stderr } = await bench.shell(command);
      expect([status, stdout], stderr).toEqual([0, expect.stringContaining(IDENTITY)]);
      if (command.includes('wine')) expect(readdirSync(bench.path('home/.wine/dosdevices'))).not.toContain('com3');
      if (LISTS.test(command)) {
        writeFileSync(bench.path('rig.yaml'), `${rig}    faults: [{ kind: unplug }]\n`);
        const unplugged = await bench.shell(command);
        expect(unplugged).toMatchObject({ status: 1, stderr: expect.stringContaining('no adapter') });
      }
      return;
    }
    const terminal = openTerminal(bench, command);
    // Terminal programs give no common sign of being ready, so the question is typed until it is answered.
    const ask = () => {
      if (!terminal.screen.includes(IDENTITY)) terminal.type('/1&\r');
      expect(terminal.screen).toContain(IDENTITY);
    };
    await vi.waitFor(ask, { timeout: 40_000, interval: 500 });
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
