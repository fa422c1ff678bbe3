import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeEach, expect, test } from 'vitest';
import { eventually, need, run } from '../clients/programs.js';
import { Workbench } from '../clients/workbench.js';

const SOURCE = fileURLToPath(new URL('ask.go', import.meta.url));
const REPLY = '"\\xff/0`0\\x03\\r\\n"\n';
const AS = ['--as', '/dev/ttyUSB77'];

beforeEach((context) => need(context, 'cc'));

test('a Go program gets the name and modem lines by an alias or --syscalls, and else runs as it is', async (context) => {
  need(context, 'go');
  if (!process.env.CI && !existsSync('/usr/share/gocode/src/github.com/albenik'))
    context.skip('golang-github-albenik-go-serial-dev is not installed');
  const bench = new Workbench().forClients();
  const GOCACHE = join(tmpdir(), `vbus-go-cache-${process.getuid()}`);
  const env = { ...bench.env, GO111MODULE: 'off', GOPATH: '/usr/share/gocode', GOCACHE, CGO_ENABLED: '0' };
  expect(await run('go', ['build', '-o', bench.path('bin/ask'), SOURCE], { env })).toMatchObject({ status: 0 });
  bench.env.SERIAL = 'GO77';
  writeFileSync(
    bench.path('rig.yaml'),
    'buses: [{ name: x, as: /dev/ttyUSB77, usb: { serial: GO77 }, devices: [{ model: ezhr17en }] }]',
  );
  const exec = (...words) => bench.vbus('exec', ...words);

  expect(await exec('rig.yaml', '--', 'ask', '/dev/ttyUSB77')).toEqual({
    status: 0,
    stdout: `listed\ndevice true\nby id /dev/ttyUSB77\nCTS true\n${REPLY}`,
    stderr: '',
  });
  expect(await exec('ezhr17en', ...AS, '--', 'ask', '/dev/ttyUSB77', '7E1')).toMatchObject({
    stdout: expect.stringMatching(/CTS true\n""\n$/),
    stderr: expect.stringContaining('host at 7E1'),
  });
  const byShell = ['--', 'sh', '-c', 'ask $VBUS_PORT_EZHR17EN'];
  expect((await exec('ezhr17en', '--syscalls', ...byShell)).stdout).toBe(`device true\nCTS true\n${REPLY}`);
  expect((await exec('ezhr17en', ...byShell)).stdout).toBe(`device true\nno modem lines\n${REPLY}`);
}, 120_000);

test('a static program gets an alias in front of a real file, and loses it during an unplug', async () => {
  const bench = new Workbench().forClients();
  writeFileSync(bench.path('real'), '');
  writeFileSync(
    bench.path('probe.c'),
    `#include <fcntl.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <sys/ioctl.h>
    #include <sys/stat.h>
    #include <unistd.h>
    static void probe(void) {
      struct stat file = {0};
      int lines = 0, fd = open("./real", O_RDWR | O_CREAT, 0600);
      ioctl(fd, TIOCMSET, &lines);
      ioctl(fd, TIOCMGET, &lines);
      lstat("real", &file);
      printf("%d %d %d %d\\n", fd > 0, S_ISCHR(file.st_mode), !access("real", W_OK), (lines & (TIOCM_CTS | TIOCM_DTR)) == TIOCM_CTS);
    }
    int main(void) { probe(); if (system("vbus fault unplug >&2")) return 1; probe(); }`,
  );
  const script = 'cc -static probe.c -o probe && vbus exec ezhr17en --as "$PWD/real" -- ./probe';
  expect(await bench.shell(script)).toMatchObject({ status: 0, stdout: '1 1 1 1\n0 0 0 0\n' });
  expect((await bench.vbus('exec', 'ezhr17en', ...AS, '--', 'sh', '-c', 'exit; ./probe')).stderr).toBe(
    'vbus: ./probe is a Go or static program, and has no alias if sh starts it. Add --syscalls\n',
  );
});

test('where the kernel refuses, the program is not run, and the status is 2', async () => {
  const bench = new Workbench().forClients();
  // Linux allows one supervisor above a process.
  const exec = 'vbus exec ezhr17en --syscalls --';
  expect(await bench.shell(`${exec} ${exec} echo ran`)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^vbus: the program was not run.*kernel refused/),
  });
  expect(await bench.shell(`XDG_CACHE_HOME=$PWD/empty CC=no-such-compiler ${exec} echo ran`)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^vbus: the program was not run.*no C compiler/),
  });
  // The header of a static 32-bit program.
  writeFileSync(bench.path('narrow'), '\x7fELF\x01'.padEnd(64, '\0'), { mode: 0o755 });
  expect(await bench.vbus('exec', 'ezhr17en', ...AS, '--', './narrow')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^vbus: the program was not run.*32-bit/),
  });
  expect(await bench.shell(`${exec} no-such-program`)).toMatchObject({
    status: 127,
    stderr: 'vbus: cannot run no-such-program: no such program\n',
  });
  expect(readdirSync(bench.path('tmp'))).toEqual([]);
});

test('a process that outlives vbus can still open files', async () => {
  const bench = new Workbench().forClients();
  const orphan =
    '(for try in $(seq 3000); do [ -e go ] && break; sleep 0.01; done; echo alive > out) > /dev/null 2>&1 &';
  expect(await bench.vbus('exec', 'ezhr17en', ...AS, '--syscalls', '--', 'sh', '-c', orphan)).toMatchObject({
    status: 0,
  });
  writeFileSync(bench.path('go'), '');
  await eventually(() => expect(readFileSync(bench.path('out'), 'utf8')).toBe('alive\n'));
});
