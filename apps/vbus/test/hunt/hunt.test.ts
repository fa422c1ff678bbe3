import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeEach, describe, expect, test } from 'vitest';
import { Bench } from '../board-time/bench.js';
import { eventually, need } from '../clients/programs.js';

const DRIVER = fileURLToPath(new URL('driver.py', import.meta.url));

beforeEach((context) => need(context, 'cc', 'python:serial'));

function benchWith(axis = '{ start: 0 }', top = '') {
  const bench = new Bench();
  bench.write('rig.yaml', `${top}buses: [{ name: stage, devices: [{ id: x, model: ezhr17en, axes: [${axis}] }] }]`);
  return bench;
}

const hunt = (bench, flags, ...program) => bench.vbus('hunt', 'rig.yaml', ...flags.split(' '), '--', ...program);
const drive = (bench, flags, ...args) => hunt(bench, flags, 'python3', DRIVER, ...args);
const firstLine = ({ stdout }) => stdout.split('\n')[0];

test('a move that is sent again after a lost reply is silent, and its replay ends the same', async () => {
  const bench = benchWith();
  const { status, stdout } = await drive(
    bench,
    '--kinds lost-reply --jobs 2',
    'repeat',
    '/1P50R',
    '/1P5000R',
    '/1P5000R',
  );
  const replay = `vbus exec rig.yaml --clock auto --fault 'lost-reply match=/1P50R skip=0 count=1' -- python3 ${DRIVER} repeat /1P50R /1P5000R /1P5000R`;
  expect([status, ...stdout.split('\n')]).toEqual([
    1,
    'silent  the reply to "/1P50R" was lost: x ended at 10100, not 10050 (and 1 more like it)',
    `        ${replay}`,
    '1 finding in 4 runs: 2 clean, 2 silent',
    '',
  ]);
  const { stdout: state } = await bench.shell(
    replay.replace('-- python3', `-- sh -c '"$@" && vbus status x --json' sh python3`),
  );
  expect(JSON.parse(state).axes[0].physical).toBe(10_100);
});

test('--json counts the clean runs, and --report keeps a page for each finding', async () => {
  const bench = benchWith();
  const flags = '--kinds lost-command,lost-reply --json --report found --seed 3';
  const { status, stdout } = await drive(bench, flags, 'ignore', '/1J1R');
  expect([status, JSON.parse(stdout)]).toEqual([
    1,
    {
      runs: 4,
      findings: [
        {
          outcome: 'silent',
          kind: 'lost-command',
          command: '/1J1R',
          replay: expect.stringContaining('rig.yaml --seed 3 --clock auto'),
        },
      ],
    },
  ]);
  expect(readdirSync(bench.path('found'))).toEqual(['1-silent-lost-command.html']);
  expect(readdirSync(bench.path('tmp'))).toEqual([]);
});

test('a program that gives up has reported the fault, which is no finding', async () => {
  expect(await drive(benchWith(), '--kinds lost-reply', 'quit', '/1P100R')).toMatchObject({
    status: 0,
    stdout: '0 findings in 3 runs: 2 clean, 1 reported\n',
  });
});

describe('a hang', () => {
  test('is a wait for what can never come', async () => {
    expect(firstLine(await drive(benchWith(), '--kinds lost-reply', 'block', '/1Q'))).toBe(
      'hang    the reply to "/1Q" was lost: the program waited for what can never come',
    );
  });

  test('is ten times the clean run and a minute, and goes before a runaway', async () => {
    const result = await drive(benchWith(), '--kinds lost-command', 'loop', '/1V100P0R', '/1T');
    expect(result.stdout).toMatch(/^hang {4}"\/1T" was lost: the program was still running after 8[01] s$/m);
    expect(result.stdout).not.toContain('runaway');
  });
});

test.for([
  ['a move with no end', '/1V100P0R'],
  ['a loop with no end', '/1gP10D10G0R'],
])('%s that is not stopped is a runaway, even if the program fails', async ([, command]) => {
  const { stdout } = await drive(benchWith(), '--kinds lost-command', 'quit', command, '/1T');
  expect(stdout).toMatch(/^runaway "\/1T" was lost: x went on moving after the program had ended\n.*\n1 finding/);
});

test('a motor that also runs on in the clean run is no runaway, and its end is not compared', async () => {
  expect((await drive(benchWith(), '--kinds lost-command,lost-reply', 'repeat', '/1V100P0R')).status).toBe(0);
});

test('a stop that only a fault leads to is a crash, even after the program has ended', async () => {
  const bench = benchWith('{ start: 100, stops: [0, 9000], lower: null, upper: null }');
  // The clean run backs into the lower stop on purpose.
  const { stdout } = await drive(bench, '--kinds lost-reply', 'repeat', '/1z500D500R', '/1V5100P5000R');
  expect(stdout).toMatch(
    /^crash {3}the reply to "\/1V5100P5000R" was lost: x: .* hard stop at 9000\n.*\n1 finding in 4/,
  );
});

test('each run has a copy of the state folder, and the folder stays as it was', async () => {
  const bench = benchWith(undefined, 'state: saved\n');
  const saved = JSON.stringify({ version: 1, model: 'ezhr17en', eeprom: { program1: 'P700' } });
  mkdirSync(bench.path('saved'));
  bench.write('saved/x.json', saved);
  const result = await drive(bench, '--kinds lost-reply', 'repeat', '/1e1R', '/1s1P9R');
  expect(firstLine(result)).toContain('x ended at 1400, not 700');
  expect([readdirSync(bench.path('saved')), readFileSync(bench.path('saved/x.json'), 'utf8')]).toEqual([
    ['x.json'],
    saved,
  ]);
});

test('a strike counts through the resets of a test suite', async () => {
  const test = `vbus reset && python3 ${DRIVER} repeat /1P100R`;
  const { stdout } = await hunt(benchWith(), '--kinds lost-reply --jobs 2', 'sh', '-c', `${test} && ${test}`);
  expect(stdout).toMatch(/"\/1P100R" \(2nd time\) was lost: x ended at 200, not 100\n.*\n.*1 silent, 1 recovered/);
});

test('text from the wire stays text in a replay and on the terminal', async () => {
  const bench = benchWith();
  const result = await drive(bench, '--kinds lost-reply --json', 'block', `/1 '"$(touch made)\\x1b[2J`);
  const [{ command, replay }] = JSON.parse(result.stdout).findings;
  expect(command).toBe(`/1 '"$(touch made)\\x1b[2J`);
  expect((await bench.shell(replay.replace(' block ', ' quit '))).status).toBe(1);
  expect(existsSync(bench.path('made'))).toBe(false);
});

test('--max-runs says what it left out', async () => {
  expect(await drive(benchWith(), '--max-runs 3', 'repeat', '/1Q')).toMatchObject({
    status: 0,
    stdout: '0 findings in 3 runs: 2 clean, 1 recovered\n',
    stderr: expect.stringMatching(/left out 5 strikes \(1 lost-reply, .*1 unplug\) on "\/1Q".*--max-runs 8/),
  });
});

test('Ctrl-C leaves no process and no file behind', async () => {
  const bench = benchWith();
  const running = bench.start('hunt', 'rig.yaml', '--kinds', 'lost-reply', '--', 'python3', DRIVER, 'linger', '/1Q');
  await eventually(() => expect(readFileSync(bench.path('pids'), 'utf8')).toContain('\n'));
  process.kill(-running.child.pid, 'SIGINT');
  expect(await running.status).toBe(130);
  const pids = readFileSync(bench.path('pids'), 'utf8').trim().split(' ');
  expect([pids.filter((pid) => existsSync(`/proc/${pid}`)), readdirSync(bench.path('tmp'))]).toEqual([[], []]);
});

test.for([
  [
    'a program that fails with no fault',
    '',
    ['sh', '-c', 'echo broken; exit 3'],
    /must pass with no fault.*status 3.*broken/s,
  ],
  ['a program that never ends', '', ['sleep', 'infinity'], /must pass with no fault.*never come/],
  ['a program that sends nothing', '', ['true'], /nothing to strike/],
  [
    'a program that ends differently each time',
    '',
    ['sh', '-c', `echo >> runs; python3 ${DRIVER} quit /1P$(wc -l < runs)R`],
    /ended differently.*x ended at 2, not 1/,
  ],
  ['an unknown kind', '--kinds lost-replay', ['true'], /did you mean "lost-reply"/i],
  ['a folder that runs would share', '--jobs 2 --dir ports', ['true'], /cannot share --dir/],
  ['a bad fault', '--fault noise=1', ['true'], /--fault "noise=1"/],
])('%s is refused with 2', async ([, flags, program, message]) => {
  const { status, stderr } = await hunt(benchWith(), flags || '--jobs 1', ...program);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('the help says that the program runs many times', async () => {
  expect((await new Bench().vbus('hunt', '--help')).stdout).toContain('runs many times');
});
