import { defineRig, Simulation } from '../src/index.js';
import { bytesOf, textOf } from '../src/text/bytes.js';

/** One bus on a hand-stepped clock, with a host that speaks in strings of one character per byte. */
export function bench(devices, { models = [], seed = 1, store = undefined, wires = undefined, ...bus } = {}) {
  const rig = defineRig({ wires, buses: [{ name: 'bus', timing: 'instant', ...bus, devices }] }).resolve(models);
  const notes = [];
  const simulation = new Simulation(rig, { seed, store, onNote: (note) => notes.push(note.text) });
  const host = { baudRate: undefined, chunks: [] };
  simulation.bus().attach({ receive: (bytes) => host.chunks.push(textOf(bytes)), baudRate: () => host.baudRate });
  simulation.clock.advance(0);

  /** Lets time pass, and returns all that has arrived. */
  const wait = (durationMs) => {
    simulation.clock.advance(durationMs);
    return host.chunks.splice(0).join('');
  };
  const write = (text) => simulation.bus().write(bytesOf(text), { baudRate: host.baudRate });
  const ask = (text, durationMs = 0) => {
    write(text);
    return wait(durationMs);
  };
  return { simulation, device: simulation.devices[0], notes, host, write, ask, wait };
}
