import { escapeBytes, printable, UsageError } from '@vbus/vdevice';
import { readPasted } from '../explain/pasted.js';
import { explainBytes, isRefusal } from '../explain/readings.js';
import { knownModels, modelNamed } from '../rig/known-models.js';
import { paint } from '../terminal/paint.js';

const MAX_INPUT_BYTES = 1024 * 1024;

async function readInput(): Promise<string> {
  let input = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    input = Buffer.concat([input, chunk]);
    if (input.length > MAX_INPUT_BYTES) throw new UsageError(`the input is over the limit of ${MAX_INPUT_BYTES} bytes`);
  }
  // A raw capture starts its replies with FF, which is not UTF-8.
  return new TextDecoder().decode(input).replaceAll('\ufffd', '\\xff');
}

export async function explainCommand(words: readonly string[], flags: { model?: string; rig?: string }): Promise<void> {
  const known = await knownModels(flags.rig);
  const models = flags.model === undefined ? known : [modelNamed(flags.model, known)];
  const pieces = readPasted(words.length > 0 || process.stdin.isTTY ? words.join(' ') : await readInput());
  if (pieces.length === 0) throw new UsageError('give a command, a reply or a hex dump to explain');
  for (const { frame, readings } of pieces.flatMap((bytes) => explainBytes(bytes, models))) {
    console.log(paint(process.stdout, 'bold', escapeBytes(frame)));
    for (const reading of readings)
      console.log(`  ${printable(reading.meaning)}  ${paint(process.stdout, 'dim', `(${reading.models.join(', ')})`)}`);
    if (readings.length === 0) console.log(`  this is no command or reply of ${flags.model ?? 'any model'}`);
    if (readings.every(({ meaning }) => isRefusal(meaning))) process.exitCode = 1;
  }
}
