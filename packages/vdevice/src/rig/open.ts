// The one loader behind the command line, `up()` and `createRig`: tells a file from words, and reads either.
import { builtInModels } from '../boards/models.js';
import { messageOf, UsageError } from '../errors.js';
import { printable } from '../text/bytes.js';
import { expandHome, type FileSystem, readUserFile } from './files.js';
import type { RigDefinition } from './schema.js';
import { shorthandRig } from './shorthand.js';
import { defineRig, MAX_RIG_BYTES, type RigSource, readRig } from './source.js';

/** A rig file's path or URL, words such as `ezhr17en@1,2`, or the rig itself. No words: `./vbus.yaml`, or else the demo rig. */
export type RigInput = string | URL | readonly string[] | RigDefinition;

export interface OpenedRig {
  readonly source: RigSource;
  /** The path of its file, if it came from one. */
  readonly file?: string;
}

const USUAL_RIG_FILE = 'vbus.yaml';
const DEMO = ['ezhr17en@1,2', 'pmc005b3', 'kta290', 'gen2'];

function entryAt(path: string, system: FileSystem): { isFile(): boolean } | undefined {
  try {
    return system.statSync(path);
  } catch {
    return undefined;
  }
}

function pathOf(word: string, system: FileSystem): string {
  if (!/^(file:|[a-z]{2,}:\/\/)/i.test(word)) return expandHome(word, system);
  try {
    return system.fileURLToPath(word);
  } catch (error) {
    throw new UsageError(`${printable(word)} is not the URL of a file on this machine: ${messageOf(error)}`);
  }
}

function openFile(word: string, system: FileSystem): OpenedRig {
  const file = pathOf(word, system);
  try {
    return { source: readRig(readUserFile(file, MAX_RIG_BYTES, system), file), file };
  } catch (error) {
    // A program that drives a board may well be named after it, and lie in the working folder.
    if (builtInModels.some(({ name }) => name === word) && !mentionsBuses(file, system))
      return { source: shorthandRig([word]) };
    throw error;
  }
}

function mentionsBuses(file: string, system: FileSystem): boolean {
  try {
    return /\bbuses"?\s*:/.test(new TextDecoder().decode(readUserFile(file, MAX_RIG_BYTES, system)));
  } catch {
    return false;
  }
}

function openWords(words: readonly string[], system: FileSystem): OpenedRig {
  if (words.length === 0) return openWords(entryAt(USUAL_RIG_FILE, system) ? [USUAL_RIG_FILE] : DEMO, system);
  const isPath = (word: string): boolean => /[./\\]/.test(word.replace(/@[\d\s,.-]*/g, ''));
  const [first = ''] = words;
  if (words.length === 1 && (isPath(first) || entryAt(first, system)?.isFile())) return openFile(first, system);
  const file = words.find(isPath);
  if (file !== undefined)
    throw new UsageError(`give one rig file, or models; ${printable(file)} cannot be mixed with more`);
  return {
    source: shorthandRig(
      words
        .join(' ')
        .trim()
        .replace(/,\s+(?=\d)/g, ',')
        .split(/,?\s+/),
    ),
  };
}

export function openRig(input: RigInput, system: FileSystem): OpenedRig {
  if (input instanceof URL) return openFile(input.href, system);
  if (typeof input === 'string') return openWords([input], system);
  return Array.isArray(input) ? openWords(input, system) : { source: defineRig(input as RigDefinition) };
}
