import { describe, expect, test } from 'vitest';
import { bench } from '../../test/bench.js';
import { noteBench } from '../../test/note-bench.js';

describe('what a requested fault causes is info, and the same by the program is an error', () => {
  test('a retry that finds the board busy, as the first reply was lost', () => {
    const { simulation, send, kinds } = noteBench();
    simulation.addFault({ kind: 'lost-reply', match: 'A9', count: 1 });
    send('/1V100A9000R', '/1Q', '/1V100A9000R');
    expect(kinds()).toEqual(['info command-refused']);
    send('/1V100A9000R');
    expect(kinds()).toEqual(['info command-refused', 'error command-refused']);
  });

  test('a bad command stays an error when its reply is lost, or when it is sent again after being lost', () => {
    for (const kind of ['lost-reply', 'lost-command']) {
      const { simulation, send, kinds } = noteBench();
      simulation.addFault({ kind, count: 1 });
      send('/1Y', '/1Y');
      expect(kinds()).toContain('error command-refused');
    }
  });

  test('a command to a board without power, but not one to an address that nobody has', () => {
    const { device, send, kinds } = noteBench();
    device.setPower('off');
    send('/1Q', '/2Q');
    expect(kinds()).toEqual(['info no-board', 'error no-board']);
  });

  test('a host left at the speed that a power cut took from the board', () => {
    const { simulation, device, host, ask } = bench([{ id: 'x', model: 'ezhr17en' }]);
    ask('/1b19200R\r', 100);
    device.setPower('cycle');
    for (host.baudRate of [19_200, 38_400]) ask('/1Q\r', 100);
    expect(simulation.notes).toMatchObject([{ kind: 'baud-mismatch', level: 'info' }, { level: 'error' }]);
  });

  test('talking over a late reply', () => {
    const { simulation, write, wait, kinds } = noteBench({}, { halfDuplex: true });
    const talkOver = (afterMs) => {
      write('/1Q\r');
      wait(afterMs);
      write('/1?0\r');
      wait(500);
    };
    simulation.addFault({ kind: 'delay', delayMs: 100, count: 1 });
    talkOver(110);
    expect(kinds()).toEqual(['info collision']);
    talkOver(10);
    expect(kinds()).toEqual(['info collision', 'error collision']);
  });

  test('a home that fails on a jammed axis or a stuck sensor', () => {
    for (const fault of [{ kind: 'jam' }, { kind: 'stuck-sensor', input: 'opto1' }]) {
      const { simulation, send, wait, kinds } = noteBench({ axes: [{ start: 5000 }] });
      simulation.addFault({ ...fault, device: 'x' });
      send('/1Z10000R');
      wait(5000);
      expect(kinds().filter((kind) => kind !== 'info jammed')).toEqual(['info home-failed']);
      simulation.reset();
      send('/1Z100R');
      wait(5000);
      expect(kinds()).toEqual(['error home-failed']);
    }
  });

  test.each([
    ['/1A900R', 'info hard-stop'],
    ['/1A1100R', 'error hard-stop'],
  ])('a stop that %s meets after a push of 500, with 1000 steps of room', (move, expected) => {
    const { device, send, wait, kinds } = noteBench({ axes: [{ start: 5000, stops: [-100, 6000] }] });
    device.push(1, 500);
    send(move);
    wait(1000);
    expect(kinds()).toEqual([expected]);
  });

  test('an overload under a jam, but not the stop that another axis hits meanwhile', () => {
    const axes = [{}, { start: 5000, stops: [-100, 6000] }];
    const { device, send, wait, kinds } = noteBench({ model: 'ezquad-servo', axes });
    device.setJammed(1, true);
    send('/1aM1P100000R');
    wait(60_000);
    expect(kinds()).toEqual(['info jammed', 'info overload']);
    send('/1aM2P100000R');
    wait(60_000);
    expect(kinds().slice(2)).toEqual(['error hard-stop', 'error overload']);
  });

  test.each([
    ['ezhr17en', ['/1A100R', '/1Q', '/1?0']],
    ['pmc005b3', ['/1A100R', '/1Q', '/1?0']],
    ['kta290', ['@1 AMOV 10', '@1 STAT', '@1 PSTT']],
    ['gen2', ['read status_1', 'read productid']],
  ])('whatever a flipped bit makes of a command to the %s', (model, commands) => {
    const caused = new Set();
    for (let seed = 1; seed <= 100; seed++) {
      const { simulation, write, wait } = bench([{ id: 'x', model }], { seed, timing: 'frame' });
      simulation.addFault({ kind: 'corrupt-command', count: 1 });
      for (const command of [...commands, ...commands]) {
        write(`${command}\r`);
        wait(2000);
      }
      const notes = simulation.conclude();
      expect(notes.filter(({ level }) => level !== 'info')).toEqual([]);
      for (const { kind } of notes) caused.add(kind);
    }
    expect(caused.size).toBeGreaterThan(1);
  });

  test("the program's next mistake after a flipped bit is its own", () => {
    const { simulation, send, kinds } = noteBench();
    simulation.addFault({ kind: 'corrupt-command', count: 1 });
    send('/1A100R', '/1T', '/1Y');
    expect(kinds()).toContain('error command-refused');
  });
});
