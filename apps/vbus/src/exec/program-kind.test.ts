import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { need, scratchFolder } from '../../test/clients/programs.js';
import { programKind } from './program-kind.js';

function setUp() {
  const folder = scratchFolder();
  const env = { PATH: `${folder}:${process.env.PATH}` };
  const put = (name, content) => writeFileSync(join(folder, name), content, { mode: 0o755 });
  return { folder, put, kind: (name) => programKind(name, env) };
}

test.for([
  ['-pie', 'dynamic'],
  ['-static', 'static'],
  ['-static-pie', 'static'],
])('a program linked with %s is %s, and so is a script that it interprets', ([flag, expected], context) => {
  need(context, 'cc');
  const { folder, put, kind } = setUp();
  execFileSync('cc', ['-xc', '-', flag, '-o', join(folder, 'tool')], { input: 'int main(void) { return 0; }' });
  put('direct', `#! ${folder}/tool -x\n`);
  put('through-env', '#!/usr/bin/env -S A=1 tool\n');
  expect(['tool', join(folder, 'tool'), 'direct', 'through-env'].map(kind)).toEqual(Array(4).fill(expected));
});

test("Go's own tool is a Go program", (context) => {
  need(context, 'go');
  expect(programKind('go')).toBe('go');
});

test('a missing file, a cut one, plain text and a script that runs itself are unknown', () => {
  const { put, kind } = setUp();
  put('cut', readFileSync('/bin/sh').subarray(0, 70));
  put('text', 'echo hello\n');
  put('loop', '#!/usr/bin/env loop\n');
  expect(['no-such-program', 'cut', 'text', 'loop', ''].map(kind)).toEqual(Array(5).fill('unknown'));
});
