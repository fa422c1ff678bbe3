import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, scratchFolder, start } from '../../test/clients/programs.js';
import { RecordingLine } from '../../test/clients/recording-line.js';
import { openPty } from '../ports/pty/index.js';
import { checkPort } from './port.js';

function setUp() {
  const [line, path] = [new RecordingLine(), join(scratchFolder(), 'port')];
  const port = openPty(line, [path]);
  onTestFinished(() => port.close());
  return { line, path, port };
}

const finding = (level, text) => expect.objectContaining({ level, text: expect.stringContaining(text) });

test('a good port is found good, and hears nothing', async () => {
  const { line, path, port } = setUp();
  expect(await checkPort(path, 9600)).toEqual([finding('ok', 'opens'), finding('ok', '9600 baud')]);
  await port.takeInput();
  expect(line.heard).toBe('');
});

test('a port left at another speed than the boards is a problem', async () => {
  const { path } = setUp();
  execFileSync('stty', ['-F', path, '115200']);
  expect(await checkPort(path, 9600)).toContainEqual(finding('problem', '115200 baud, and the boards listen at 9600'));
});

test('a program that holds the port is named', async () => {
  const { path, port } = setUp();
  const { child } = start('cat', [path]);
  await eventually(() => expect(port.hasClient()).toBe(true));
  await eventually(async () => expect(await checkPort(path)).toContainEqual(finding('warning', `cat (${child.pid})`)));
});

test.each([
  ['does not exist', () => {}],
  ['is not a serial port', (path) => writeFileSync(path, '')],
  ['is a device, but not a serial port', (path) => symlinkSync('/dev/null', path)],
  ['is left from a vbus that has ended', (path) => symlinkSync('/dev/pts/999999', path)],
])('a path that %s is a problem', async (text, make) => {
  const path = join(scratchFolder(), 'port');
  make(path);
  expect(await checkPort(path)).toEqual([finding('problem', `${path} ${text}`)]);
});
