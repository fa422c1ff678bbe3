import { expect, test } from 'vitest';
import { noteBench } from '../../../test/note-bench.js';

test.each([
  ['a later R to all boards', ['/1A100', '/_R']],
  ['a look at the board before the R', ['/1A100', '/1$', '/1Q', '/1?0', '/1R']],
  ['the same string again', ['/1A100', '/1A100', '/1A100R']],
  ['a string that does nothing', ['/_M0', '/1A100R']],
])('a held string gets no note after %s', (_, commands) => {
  const { simulation, send } = noteBench();
  send(...commands);
  expect(simulation.conclude()).toEqual([]);
});

test('a held string may wait for its R for any time', () => {
  const { send, wait, kinds } = noteBench();
  send('/1A100', '/1$');
  wait(3_600_000);
  expect(kinds()).toEqual([]);
});

test.each([
  ['sends another string', ({ send }) => send('/1A200R')],
  ['polls the board, and the notes are read', ({ send }) => send('/1Q')],
  ['ends', ({ simulation }) => simulation.conclude()],
  ['has the rig reset', ({ simulation }) => simulation.reset()],
])('the R is missing once the host %s', (_, goOn) => {
  const bench = noteBench();
  const heard = [];
  bench.simulation.on('note', (note) => heard.push(note));
  bench.send('/1A100');
  goOn(bench);
  bench.kinds();
  expect(heard).toMatchObject([{ kind: 'missing-run', level: 'error', text: expect.stringContaining('"A100"') }]);
  expect(bench.simulation.conclude()).toHaveLength(1);
});

test('a host that polls for a second is told what the board waits for, and may still send R', () => {
  const { send, wait, kinds } = noteBench();
  send('/1A100', '/1?0');
  wait(1000);
  send('/1R');
  expect(kinds()).toEqual(['info string-held']);
});

test("an R that a fault took is not the host's mistake, but the next one that it leaves out is", () => {
  const { simulation, send, kinds } = noteBench();
  simulation.addFault({ kind: 'lost-command', match: 'R', count: 1 });
  send('/1A100', '/_R', '/1A200', '/1A300R');
  expect(kinds()).toEqual(['info missing-run', 'error missing-run']);
});
