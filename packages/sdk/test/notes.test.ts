import { expect, test } from 'vitest';
import { bench } from './bench.js';

const kindsOf = (notes) => [...new Set(notes.filter(({ level }) => level !== 'info').map(({ kind }) => kind))].sort();

test('moves that end at any time on two KTA-290s with two wires make no error or warning', async () => {
  const cards = [1, 5].map((address) => ({ id: `card${address}`, model: 'kta290', address }));
  const { rig, bus } = await bench(cards, { halfDuplex: true });
  const axes = cards.flatMap(({ address }) => [1, 2].map((axis) => bus.device('kta290', { address }).axis(axis)));
  await Promise.all(
    axes.map(async (axis, index) => {
      for (let move = 1; move <= 8; move++) await axis.moveBy(((move * (index + 2)) % 7) - 3);
    }),
  );
  expect(rig.notes.map(({ kind }) => kind)).toContain('unasked-collision');
  expect(rig.notes.filter(({ level }) => level !== 'info')).toEqual([]);
});

test.each(['ezhr17en', 'kta290', 'gen2'])(
  'a search for a %s makes only the errors that the docs give',
  async (model) => {
    const { rig, bus } = await bench(model);
    expect(await bus.detect()).toHaveLength(1);
    expect(kindsOf(rig.notes)).toEqual(model === 'gen2' ? [] : ['no-board', 'not-a-command']);
  },
);
