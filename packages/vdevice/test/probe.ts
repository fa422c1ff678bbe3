import { planMove } from '../src/index.js';
import { textOf } from '../src/text/bytes.js';
import { bench } from './bench.js';

/**
 * The smallest board, for testing the kernel apart from any family. A command is an address digit, a word and CR.
 * It answers 5 ms later with its address, the word and LF. `go N` moves at 1000 steps a second with next to no ramp.
 */
export const probe = {
  name: 'probe',
  title: 'Probe',
  addresses: [1, 2, 3],
  options: { colour: { summary: 'Colour', values: ['red', 'blue'], default: 'red' } },
  protocol: {
    name: 'probe',
    lineEnd: '\r',
    example: (address) => `${address}hi`,
    createSplitter: () => (byte) => (byte === 0x0d ? 'end' : byte === 0x0a ? 'tail' : 'more'),
    explainCommand: (bytes) => (/^\d/.test(textOf(bytes)) ? 'a command' : undefined),
    explainReply: () => 'a reply',
  },
  hardware: () => ({
    baudRate: 10_000,
    axes: [{}],
    inputs: [
      { name: 'home', aliases: ['axis1.lower'], summary: 'Home', kind: 'digital', sensor: { axis: 1, end: 'lower' } },
      { name: 'button', summary: 'Button', kind: 'digital', idle: 3.3 },
    ],
    outputs: [{ name: 'lamp', summary: 'Lamp' }],
  }),
  powerUp(context) {
    const [motor] = context.motors;
    let line = '';
    const run = ([word, operand]) => {
      if (word === 'crash') throw new Error('boom');
      if (word === 'go') motor.run(planMove(motor.state, Number(operand), { speed: 1000, acceleration: 1e15 }));
      if (word === 'store') context.after(1000, () => context.writeEeprom({ word: operand }));
      if (word === 'lamp') context.setOutput('lamp', 1);
      context.send(`${context.address}${word === 'load' ? (context.eeprom.word ?? '') : word}\n`, 5);
      if (word === 'baud') context.baudRate = Number(operand);
    };
    return {
      isAddressedBy: (command) => command[0] === 0x30 + context.address,
      receive(bytes) {
        line = (line + textOf(bytes).replaceAll('\n', '')).slice(-64);
        if (!line.endsWith('\r')) return;
        if (line[0] === String(context.address)) run(line.slice(1, -1).split(' '));
        line = '';
      },
    };
  },
};

/** Probes named a and b at addresses 1 and 2. At their 10,000 baud a byte takes 1 ms. */
export function probes(bus = {}, first = {}) {
  const devices = [
    { id: 'a', model: 'probe', address: 1, ...first },
    { id: 'b', model: 'probe', address: 2 },
  ];
  return bench(devices, { models: [probe], ...bus });
}
