import { expect } from 'vitest';
import { behaviour, busOf, LOSSY } from './behaviour.js';
import { bench } from './bench.js';

const stage = (options) => async (model, context) => {
  const { rig, bus } = await bench(busOf(model).devices, options);
  context.onTestFinished(() => expect(rig.notes.filter(({ level }) => level !== 'info')).toEqual([]));
  return { bus, world: rig.device() };
};

behaviour('in process', stage({}));
behaviour('byte by byte on two wires', stage({ timing: 'byte', halfDuplex: true }));
behaviour('on a lossy wire', stage({ faults: LOSSY, seed: Number(process.env.FUZZ_SEED ?? 1) }));
