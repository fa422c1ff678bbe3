import { messageOf, printable, UsageError } from '@vbus/vdevice';
import { CommanderError } from 'commander';
import { createProgram } from './program.js';
import { standardErrorDrained } from './terminal/standard-error.js';

const FAILURE = 1;
const BAD_CALL = 2;
const FLUSH_WAIT_MS = 1000;

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_CALL;
  for (const line of messageOf(error).split('\n')) console.error(`vbus: ${printable(line)}`);
  return error instanceof UsageError ? BAD_CALL : FAILURE;
}

function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  // Even an empty write waits on a terminal that is stopped.
  return stream.writableLength === 0 ? Promise.resolve() : new Promise((resolve) => stream.write('', resolve));
}

// A reader that goes away, as `head` does, must not end a rig without its clean-up.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
// A user's board may leave timers behind, and a log that nobody reads never drains. Neither may keep vbus alive.
await flushed(process.stdout);
await standardErrorDrained(FLUSH_WAIT_MS);
await Promise.race([flushed(process.stderr), new Promise((resolve) => setTimeout(resolve, FLUSH_WAIT_MS))]);
process.exit();
