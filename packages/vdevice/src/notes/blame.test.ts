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

describe('a fault elsewhere does not excuse the program', () => {
  const twoBoards = () => {
    const { simulation, write, wait } = bench(
      [1, 2].map((address) => ({ id: `b${address}`, model: 'ezhr17en', address })),
    );
    const send = (command) => {
      write(`${command}\r`);
      wait(100);
    };
    return { simulation, send };
  };

  test.each([
    ['/1R', ['/1A100', '/1R'], 'info missing-run'],
    ['/1Q', ['/1A100', '/1Q'], 'error missing-run'],
    ['/2R', ['/1A100', '/2R'], 'error missing-run'],
    ['/_R', ['/1A100', '/_R'], 'info missing-run'],
    ['/1A', ['/1A100', '/1R'], 'info nothing-to-run'],
    ['/1Q', ['/1Q', '/1R'], 'error nothing-to-run'],
    ['/2A', ['/2A100', '/1R'], 'error nothing-to-run'],
    ['s5', ['/1s5A100R', '/1e5R'], 'info nothing-to-run'],
    ['s1', ['/1s15A100R', '/1e1R'], 'error nothing-to-run'],
  ])('with %s lost from %j', (match, commands, expected) => {
    const { simulation, send } = twoBoards();
    simulation.addFault({ kind: 'lost-command', match });
    for (const command of commands) send(command);
    expect(simulation.conclude().map(({ level, kind }) => `${level} ${kind}`)).toEqual(['info fault-struck', expected]);
  });

  test('a power cut takes the held string, but a program only while it is being stored', () => {
    const { device, send, write, wait, kinds } = noteBench();
    device.setPower('cycle');
    wait(2000);
    send('/1R', '/1e5R');
    write('/1s6A100R\r');
    wait(20);
    device.setPower('cycle');
    wait(2000);
    send('/1e6R');
    expect(kinds()).toEqual(['info nothing-to-run', 'error nothing-to-run', 'info nothing-to-run']);
  });

  test('the same command again is no retry once the board has finished it', () => {
    const { simulation, send, kinds } = noteBench();
    simulation.addFault({ kind: 'lost-reply', count: 1 });
    send('/1z0R', '/1V100A9000R', '/1z0R');
    expect(kinds()).toEqual(['error command-refused']);
  });

  test.each([
    [{ kind: 'echo' }, 'error'],
    [{ kind: 'split' }, 'error'],
    [{ kind: 'delay', delayMs: 20 }, 'error'],
    [{ kind: 'delay', delayMs: 150 }, 'info'],
  ])('a move sent twice, 100 ms apart, under %j', (fault, level) => {
    const { simulation, send, kinds } = noteBench();
    simulation.addFault(fault);
    send('/1V100P9000R', '/1V100P9000R');
    expect(kinds()).toEqual([`${level} command-refused`]);
  });

  test('talking over a reply without having read any of it', () => {
    const { simulation, write, wait, kinds } = noteBench({}, { halfDuplex: true });
    simulation.addFault({ kind: 'corrupt-reply' });
    write('/1Q\r');
    wait(10);
    write('/1?0\r');
    wait(500);
    expect(kinds()).toEqual(['error collision']);
  });

  test.each([
    ['axis1.upper', 'info'],
    ['axis1.lower', 'error'],
    ['axis2.upper', 'error'],
  ])("axis 1's upper stop, with %s stuck", (input, level) => {
    const axes = [{ start: 5000, upper: 5900, stops: [-100, 6000] }, { start: 5000 }];
    const { simulation, send, wait, kinds } = noteBench({ model: 'ez4axis', axes });
    simulation.addFault({ kind: 'stuck-sensor', device: 'x', input });
    send('/1aM1P2000R');
    wait(5000);
    expect(kinds().filter((kind) => kind.endsWith('hard-stop'))).toEqual([`${level} hard-stop`]);
  });

  test('a bad command, or a stop on another axis, while a damaged move runs', () => {
    let runs = 0;
    for (let seed = 1; seed <= 20; seed++) {
      const axes = [{}, { start: 5000, stops: [-100, 5100] }];
      const { simulation, write, wait } = bench([{ id: 'x', model: 'kta290', axes }], { seed });
      simulation.addFault({ kind: 'corrupt-command', count: 1 });
      write('@1 AMOV 55555555\r');
      wait(100);
      if (!simulation.devices[0].state().axes[0].moving) continue;
      runs++;
      write('@1 NOPE\r@2 SAMV 200 1000 1000 1\r');
      wait(1000);
      const errors = simulation.notes.filter(({ level }) => level === 'error');
      expect(errors.map(({ kind }) => kind)).toEqual(['command-ignored', 'hard-stop']);
    }
    expect(runs).toBeGreaterThan(0);
  });
});

describe("a KTA-290's unasked output on two wires", () => {
  test.each([
    [['@1 STAT'], []],
    [['@2 AMOV 5', '@1 STAT', '@2 AMOV 5'], []],
    [['@2 AMOV 5', '@1 STAT'], ['error collision']],
    [['@2 RMOV 5', '@2 RMOV 5'], ['error collision']],
  ])('meets the first of %j', (commands, errors) => {
    const { send, write, wait, device, kinds } = noteBench({ model: 'kta290' }, { halfDuplex: true });
    send('@1 SAMV 200 1000 1000 1');
    wait(90);
    while (device.state().axes[0].moving) wait(0.1);
    for (const command of commands) {
      write(`${command}\r`);
      wait(100);
    }
    expect(kinds()).toEqual(['info unasked-collision', ...errors]);
  });

  test('is its banner after a power cut', () => {
    const { send, device, kinds } = noteBench({ model: 'kta290' }, { halfDuplex: true });
    device.setPower('cycle');
    send('@1 STAT');
    expect(kinds()).toEqual(['info unasked-collision']);
  });
});
