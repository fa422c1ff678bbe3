import { expect } from 'vitest';
import { behaviour, busOf, LOSSY } from './behaviour.js';
import { bench } from './bench.js';

const stage = (options) => async (model, context) => {
  const { rig, bus } = await bench(busOf(model).devices, options);
  // On two wires, a KTA-290's unasked "!" can meet a poll.
  const isAllowed = ({ level, kind }) =>
    level === 'info' || (kind === 'collision' && model === 'kta290' && options.halfDuplex);
  context.onTestFinished(() => expect(rig.notes.filter((note) => !isAllowed(note))).toEqual([]));
  return { bus, world: rig.device() };
};

behaviour('in process', stage({}));
behaviour('byte by byte on two wires', stage({ timing: 'byte', halfDuplex: true }));
behaviour('on a lossy wire', stage({ faults: LOSSY, seed: Number(process.env.FUZZ_SEED ?? 1) }));
