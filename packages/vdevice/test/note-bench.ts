import { bench } from './bench.js';

/** One board `x`, with its notes as "level kind". `send` gives a command 100 ms to be answered. */
export function noteBench(device = {}, bus = {}) {
  const { simulation, write, wait } = bench([{ id: 'x', model: 'ezhr17en', ...device }], {
    name: 'b',
    timing: 'frame',
    ...bus,
  });
  return {
    simulation,
    device: simulation.devices[0],
    write,
    wait,
    send(...commands) {
      for (const command of commands) {
        write(`${command}\r`);
        wait(100);
      }
    },
    kinds: () => simulation.notes.flatMap(({ level, kind }) => (kind === 'fault-struck' ? [] : `${level} ${kind}`)),
  };
}
