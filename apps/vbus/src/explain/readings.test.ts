import { builtInModels } from '@vbus/vdevice';
import { expect, test } from 'vitest';
import { readPasted } from './pasted.js';
import { explainBytes } from './readings.js';

const explain = (text) => readPasted(text).flatMap((bytes) => explainBytes(bytes, builtInModels));

test.each([
  '/1?0\\r',
  '> /1?0<CR>',
  '2F 31 3F 30 0D',
  '2f313f300d',
  '[0x2f, 0x31, 0x3f, 0x30, 0xd]',
  '2Fh 31h 3Fh 30h 0Dh',
  '00000000: 2f31 3f30 0d                             /1?0.\n',
  '00000000  2f 31 3f 30 0d                                    |/1?0.|\n00000005\n',
])('%j is the position query', (text) => {
  expect(readPasted(text).map((bytes) => Buffer.from(bytes).toString())).toEqual(['/1?0\r']);
});

test.each([
  ['/0`12', 'ezhr17en', 'reply: ready: 12'],
  ['\\x0211A12345R\\x03#', 'ezhr17en', 'OEM'],
  ['#01 2342', 'kta290', 'reply: axis 1: 2342'],
  ['write target_1 5', 'gen2', 'command: motor 1: move to 5'],
  ['read 1\\r\\n20481\\r\\n$ ', 'gen2', 'reply: productid: 20481'],
])('%j is read by %s', (text, model, meaning) => {
  expect(explain(text)[0].readings[0]).toEqual({
    models: expect.arrayContaining([model]),
    meaning: expect.stringContaining(meaning),
  });
});

test('a dump of an exchange is cut into its frames', () => {
  const meanings = explain('2F 31 51 0D 0A FF 2F 30 40 03 0D 0A').map(({ readings }) => readings[0].meaning);
  expect(meanings).toEqual(['command: board 1: read the status', 'reply: busy']);
});

test('a letter that models read differently is given each way', () => {
  const { readings } = explain('/1B100R')[0];
  expect(readings.find(({ models }) => models.includes('ezhr17en')).meaning).toContain('jog');
  expect(readings.find(({ models }) => models.includes('pmc005b3')).meaning).toContain('move');
});
