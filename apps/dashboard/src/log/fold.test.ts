import { defineRig, Simulation } from '@vbus/vdevice';
import { JournalReader } from '@vbus/vdevice/journal';
import { expect, test } from 'vitest';
import { Past } from '../past/past.js';
import { Folder } from './fold.js';

/** The log of a bus, taken in after each line, as a live page does. */
function logOf(devices, play) {
  const rig = defineRig({ buses: [{ name: 'bus', devices }] }).resolve();
  const simulation = new Simulation(rig, { journal: 'usual' });
  const [reader, past] = [new JournalReader(simulation.journal), new Past(0, { axis() {}, idle() {} })];
  const folder = new Folder(past.entries);
  const send = (line, times = 1) => {
    for (let count = 0; count < times; count++) {
      simulation.bus().write(Buffer.from(`${line}\r`, 'latin1'));
      simulation.clock.advance(100);
      past.take(reader.take());
      folder.update();
    }
  };
  play(send, simulation);
  const keys = folder.lines.map(({ key }) => key);
  expect(keys).toEqual([...new Set(keys)].sort((a, b) => a - b));
  return folder.lines.map((line) => {
    if (line.type === 'polls') return `${line.count}× ${line.last.command.text.bytes.slice(0, -2)}`;
    if (line.type === 'notes') return `${line.count}× note`;
    return line.type !== 'frame' ? line.type : line.text.device ? 'reply' : line.text.bytes.slice(0, -2);
  });
}

const STEPPERS = [1, 2].map((address) => ({ model: 'ezhr17en', address }));

test('polls that take turns fold each into its line, however the position changes', () => {
  const lines = logOf(STEPPERS, (send) => {
    send('/1V100P0R');
    for (let round = 0; round < 50; round++) for (const line of ['/1?0', '/2Q']) send(line);
  });
  expect(lines).toEqual(['/1V100P0R', 'reply', '50× /1?0', '50× /2Q']);
});

test('the poll that finds the board ready gets a line of its own', () => {
  const lines = logOf(STEPPERS, (send) => {
    send('/1M1050R');
    send('/1Q', 13);
  });
  expect(lines).toEqual(['/1M1050R', 'reply', '10× /1Q', '3× /1Q']);
});

test('a command, a reset or a mark ends a fold, and commands that take turns keep their order', () => {
  const lines = logOf(STEPPERS, (send, simulation) => {
    send('/1Q', 2);
    for (const line of ['/1A5R', '/1A0R', '/1A5R']) send(line);
    send('/1Q', 3);
    simulation.reset();
    send('/1Q', 4);
    simulation.journal.mark('next');
    send('/1Q', 5);
  });
  expect(lines.filter((line) => line !== 'reply')).toEqual([
    '2× /1Q',
    '/1A5R',
    '/1A0R',
    '/1A5R',
    '3× /1Q',
    'reset',
    '4× /1Q',
    'mark',
    '5× /1Q',
  ]);
});

test('one lost reply among many polls is not folded away', () => {
  const lines = logOf(STEPPERS, (send, simulation) => {
    send('/1Q', 20);
    simulation.addFault({ kind: 'lost-reply', count: 1 });
    send('/1Q', 21);
  });
  expect(lines.filter((line) => line.endsWith('/1Q'))).toEqual(['20× /1Q', '1× /1Q', '20× /1Q']);
});

test('polls of a board that is not there make two lines with their notes', () => {
  expect(logOf(STEPPERS, (send) => send('/3Q', 40))).toEqual(['40× /3Q', '40× note']);
});

test.each([
  ['kta290', '@1 PSTT'],
  ['gen2', 'read current_1'],
])('polls of the %s fold too', (model, query) => {
  expect(logOf([{ model }], (send) => send(query, 30))).toEqual([`30× ${query}`]);
});

test.each([
  ['kta290', '@1 PSTT', '@2 ACCF'],
  ['gen2', 'read current_1', 'read status_2'],
])('polls of the %s that go out before the last is answered fold too', (model, first, second) => {
  expect(logOf([{ model }], (send) => send(`${first}\r${second}`, 30))).toEqual([`30× ${first}`, `30× ${second}`]);
});
