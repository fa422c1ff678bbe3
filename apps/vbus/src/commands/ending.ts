import { messageOf, originOf } from '@vbus/vdevice';

export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Rejects with what nothing caught, such as an error in a real timer of a user's board, and where it was thrown. */
export function untilCrashed(): Promise<never> {
  return new Promise((_, reject) => {
    process.on('uncaughtException', (error) => reject(new Error(messageOf(error) + originOf(error))));
  });
}

/** Resolves when the user ends the program, and rejects if it crashes, so that a command can clean up either way. */
export function untilEnded(): Promise<void> {
  return new Promise((resolve, reject) => {
    for (const signal of ENDING_SIGNALS) process.on(signal, () => resolve());
    untilCrashed().catch(reject);
  });
}
