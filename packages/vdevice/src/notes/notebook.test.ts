import { expect, test } from 'vitest';
import { noteBench } from '../../test/note-bench.js';

test('a repeat folds into its note, which takes a new id and moves last, and listeners hear each', () => {
  const { simulation, send } = noteBench();
  const heard = [];
  simulation.on('note', ({ id, count }) => heard.push(`${id}x${count}`));
  send('/2Q', '/3Q', '/2Q');
  expect(heard).toEqual(['1x1', '2x1', '3x2']);
  expect(simulation.notes).toMatchObject([
    { id: 2, count: 1, kind: 'no-board', level: 'error', bus: 'b', text: expect.stringContaining('/3Q') },
    { id: 3, count: 2, text: expect.stringContaining('/2Q') },
  ]);
});

test('the limit of 1000 drops the oldest notes, but never the first of a kind', () => {
  const { simulation, send } = noteBench();
  send('/1Y');
  for (let count = 0; count < 1500; count++) send(`/2A${count}R`);
  send('hello');
  const { notes } = simulation;
  expect(notes).toHaveLength(1000);
  expect(notes.map(({ id }) => id).slice(0, 3)).toEqual([1, 2, 505]);
  expect([notes[0].kind, notes[1].kind, notes[999].kind]).toEqual(['command-refused', 'no-board', 'not-a-command']);
});

test('a reset clears the notes, ids go on, and the run keeps them all', () => {
  const { simulation, send } = noteBench();
  send('/2Q');
  simulation.reset();
  expect(simulation.notes).toEqual([]);
  send('/2Q');
  expect(simulation.notes).toMatchObject([{ id: 2, count: 1 }]);
  expect(simulation.conclude()).toMatchObject([{ id: 2, count: 2 }]);
});

test('a command with no line end is noted once, also if the run ends within its second', () => {
  const { simulation, write, wait } = noteBench();
  write('/1A100R');
  wait(100);
  expect(simulation.notes).toEqual([]);
  simulation.conclude();
  wait(2000);
  expect(simulation.conclude()).toMatchObject([{ kind: 'unfinished-command', level: 'error', count: 1 }]);
});

test('a note with no kind is still taken, and a kind that does not exist is refused', () => {
  const { simulation, kinds } = noteBench();
  simulation.bus().note('hello');
  expect(kinds()).toEqual(['info other']);
  expect(() => simulation.bus().note('hello', 'hardstop')).toThrow(/hard-stop/);
});
