import fc from 'fast-check';

// Property tests are repeatable and quick unless a long run asks for another seed and more cases.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
