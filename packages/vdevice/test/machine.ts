import { readRig, Simulation } from '../src/index.js';
import { bytesOf, textOf } from '../src/text/bytes.js';

/** A rig in which each device, given as YAML, has a bus to itself. Unless they have an id they are a, b, c... */
export function machineRig(devices, wires = [], models = []) {
  const buses = [devices].flat().map((keys, index) => {
    const id = keys.includes('id:') ? '' : `id: ${'abcdefgh'[index]}, `;
    return `  - { name: bus${index}, timing: instant, devices: [{ ${id}${keys} }] }\n`;
  });
  const text = `buses:\n${buses.join('')}wires:${wires.map((wire) => `\n  - { ${wire} }`).join('') || ' []'}\n`;
  return readRig(text, 'rig.yaml').resolve(models);
}

/** The same running on a hand-stepped clock. Each board has `send`, which ends the line and lets time pass. */
export function machine(devices, wires = [], { models = [], store = undefined } = {}) {
  const notes = [];
  const simulation = new Simulation(machineRig(devices, wires, models), { store, onNote: (note) => notes.push(note) });
  const { clock } = simulation;
  const boards = simulation.buses.map((bus) => {
    const [device] = bus.devices;
    const replies = [];
    bus.attach({ receive: (bytes) => replies.push(textOf(bytes)) });
    const send = (line, durationMs = 0) => {
      bus.write(bytesOf(line + device.spec.model.protocol.lineEnd));
      clock.advance(durationMs);
      return replies.splice(0).join('');
    };
    return { device, send, state: () => device.state(), axis: (number = 1) => device.state().axes[number - 1] };
  });
  clock.advance(0);
  const kinds = () => notes.map(({ kind }) => kind);
  const textOfNote = (kind) => notes.find((note) => note.kind === kind)?.text;
  return { simulation, clock, notes, kinds, textOfNote, boards, ...boards[0] };
}
