import fc from 'fast-check';

const { FUZZ_SEED = 1, FUZZ_RUNS = 200, FUZZ_SECONDS } = process.env;

/** A run that is bounded in time says how far it got. */
function reporter(details: fc.RunDetails<unknown>): void {
  if (details.failed) throw new Error(fc.defaultReportMessage(details), { cause: details.errorInstance });
  console.log(`${details.numRuns} cases`);
}

// Property tests are repeatable and quick unless a long run asks for another seed and more cases.
fc.configureGlobal({
  seed: Number(FUZZ_SEED),
  numRuns: Number(FUZZ_RUNS),
  ...(FUZZ_SECONDS && { interruptAfterTimeLimit: Number(FUZZ_SECONDS) * 1000, reporter }),
});
