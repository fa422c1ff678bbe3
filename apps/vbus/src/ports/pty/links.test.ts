import {
  chmodSync,
  lstatSync,
  lutimesSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually, scratchFolder } from '../../../test/clients/programs.js';
import { RecordingLine } from '../../../test/clients/recording-line.js';
import { openPty } from './index.js';
import { LinkRefusedError, linkState, makeLinks } from './links.js';

function open(...links) {
  const line = new RecordingLine();
  const port = openPty(line, links);
  onTestFinished(() => port.close());
  return { line, port };
}

const place = () => join(scratchFolder(), 'port');

/** Changes a terminal's mode until the file system's coarse clock has moved past the link's making. */
const makeYoungerThan = (link, target) =>
  eventually(() => {
    chmodSync(target, 0o600);
    expect(statSync(target).ctimeMs).toBeGreaterThan(lstatSync(link).ctimeMs);
  });

test('a link to a terminal that is gone is replaced', () => {
  const path = place();
  symlinkSync('/dev/pts/999999', path);
  open(path);
  expect(statSync(path).isCharacterDevice()).toBe(true);
});

test('a link is replaced when a younger terminal has its number', async () => {
  const [path, other] = [place(), place()];
  open(other);
  symlinkSync(readlinkSync(other), path);
  await makeYoungerThan(path, readlinkSync(other));
  open(path);
  expect(readlinkSync(path)).not.toBe(readlinkSync(other));
});

test("a running port's link is refused by name, even after a chmod", async () => {
  const path = place();
  const { port } = open(path);
  await makeYoungerThan(path, readlinkSync(path));
  await port.takeInput();
  expect(() => open(path)).toThrow(LinkRefusedError);
  expect(() => open(path)).toThrow(new RegExp(`${path}.*running vbus`));
  expect(linkState(path).kind).toBe('live');
});

test("a file, and a link to anything but a terminal, are the user's and stay", () => {
  const [file, link] = [place(), place()];
  writeFileSync(file, 'mine');
  symlinkSync('/dev/ttyUSB99', link);
  expect(() => open(file)).toThrow(LinkRefusedError);
  expect(() => open(link)).toThrow(link);
  expect([readFileSync(file, 'utf8'), readlinkSync(link)]).toEqual(['mine', '/dev/ttyUSB99']);
});

test('a link in a missing folder is refused with the reason', () => {
  expect(() => open(join(place(), 'port'))).toThrow('its folder does not exist');
});

test('closing removes only the links that are still ours', async () => {
  const [kept, taken] = [place(), place()];
  const { port } = open(kept, taken);
  rmSync(taken);
  symlinkSync('/dev/null', taken);
  await port.close();
  expect([linkState(kept).kind, readlinkSync(taken)]).toEqual(['absent', '/dev/null']);
});

test.each(['replug', 'close'])('a plain file from a write during an unplug is moved aside at the %s', async (end) => {
  const path = place();
  const { line, port } = open(path);
  writeFileSync(`${path}.stray`, 'earlier');
  port.setPlugged(false);
  writeFileSync(path, '/1Q\r');
  await (end === 'replug' ? port.setPlugged(true) : port.close());
  expect(linkState(path).kind).toBe(end === 'replug' ? 'live' : 'absent');
  expect(line.notes).toEqual([expect.stringContaining(`No board heard it. The file is now ${path}.stray-2`)]);
  expect([readFileSync(`${path}.stray`, 'utf8'), readFileSync(`${path}.stray-2`, 'utf8')]).toEqual([
    'earlier',
    '/1Q\r',
  ]);
});

test('a replug whose place has been taken says so, and happens once the place is free', async () => {
  const path = place();
  const { line, port } = open(path);
  port.setPlugged(false);
  symlinkSync('/dev/null', path);
  port.setPlugged(true);
  expect(() => port.restore()).toThrow(path);
  expect([port.hasFailed(), readlinkSync(path)]).toEqual([true, '/dev/null']);
  rmSync(path);
  await eventually(() => expect([port.hasFailed(), linkState(path).kind]).toEqual([false, 'live']));
  expect(line.notes).toEqual([expect.stringContaining(`stays unplugged: cannot put a port at ${path}`)]);
});

test("with macOS's rule, a link is live while its maker is, however young the terminal looks", async () => {
  const [path, other] = [place(), place()];
  open(other);
  const target = readlinkSync(other);
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  onTestFinished(() => platform.mockRestore());
  makeLinks([path], target);
  await makeYoungerThan(path, target);
  expect(linkState(path).kind).toBe('live');
  lutimesSync(path, 4242, 4242);
  const kill = vi.spyOn(process, 'kill').mockImplementation(() => {
    throw Object.assign(new Error('no such process'), { code: 'ESRCH' });
  });
  onTestFinished(() => kill.mockRestore());
  expect([linkState(path).kind, kill.mock.calls]).toEqual(['stale', [[4242, 0]]]);
});
