const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Resolves when the user ends the program, and rejects if it crashes, so that a command can clean up either way. */
export function untilEnded(): Promise<void> {
  return new Promise((resolve, reject) => {
    for (const signal of ENDING_SIGNALS) process.on(signal, () => resolve());
    process.on('uncaughtException', reject);
  });
}
