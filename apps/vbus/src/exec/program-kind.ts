// Tells whether a program goes through the C library, where a preloaded library can reach it.
import { accessSync, closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';

/** A Go program makes its own system calls, even if it is linked dynamically. `unknown` is missing or unreadable. */
export type ProgramKind = 'dynamic' | 'static' | 'go' | 'unknown';

type Read = (offset: number, byteCount: number) => Buffer;

/** What `execvp` searches when there is no PATH. */
const DEFAULT_PATH = '/usr/bin:/bin';
/** Linux reads this much of a `#!` line, and follows about this many interpreters. */
const HEADER_BYTES = 256;
const MAX_INTERPRETERS = 5;
const MAX_ARGUMENT_PATHS = 16;
const MAX_TABLE_BYTES = 1024 * 1024;

const ELF_CLASS = { at: 4, narrow: 1, wide: 2 };
const PT_INTERP = 3;
const GO_SECTIONS = /\0\.(go\.buildinfo|note\.go\.buildid|gopclntab)\0/;
/** Where things are in the file header of 32-bit and 64-bit ELF, and in a section's header. */
const ELF32 = { segments: 28, sections: 32, sizes: 42, sectionOffset: 16, sectionSize: 20 };
const ELF64 = { segments: 32, sections: 40, sizes: 54, sectionOffset: 24, sectionSize: 32 };

function isRunnable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file that a command name runs, if there is one. */
export function findProgram(name: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  const folders = name.includes('/') ? [''] : (env.PATH ?? DEFAULT_PATH).split(delimiter);
  return folders.map((folder) => resolve(folder, name)).find(isRunnable);
}

function elfKind(header: Buffer, read: Read): ProgramKind {
  const isWide = header[ELF_CLASS.at] === ELF_CLASS.wide;
  const at = isWide ? ELF64 : ELF32;
  const address = (bytes: Buffer, offset: number): number =>
    isWide ? Number(bytes.readBigUInt64LE(offset)) : bytes.readUInt32LE(offset);
  const half = (index: number): number => header.readUInt16LE(at.sizes + 2 * index);
  const [segmentBytes, segmentCount, sectionBytes, namesIndex] = [half(0), half(1), half(2), half(4)];

  if (namesIndex > 0) {
    const section = read(address(header, at.sections) + namesIndex * sectionBytes, sectionBytes);
    const names = read(address(section, at.sectionOffset), address(section, at.sectionSize));
    if (GO_SECTIONS.test(names.toString('latin1'))) return 'go';
  }
  const segments = read(address(header, at.segments), segmentCount * segmentBytes);
  for (let index = 0; index < segmentCount; index++) {
    if (segments.readUInt32LE(index * segmentBytes) === PT_INTERP) return 'dynamic';
  }
  return 'static';
}

/** The program that a `#!` line runs. For `env`, that is its first word which is neither an option nor a setting. */
function interpreterOf(line: string): string {
  const [interpreter = '', ...words] = line.trim().split(/\s+/);
  return (basename(interpreter) === 'env' && words.find((word) => !/^-|=/.test(word))) || interpreter;
}

/** Asks `judge` about the ELF file that a command name comes to. Undefined if there is none that can be read. */
function examine<Verdict>(
  name: string,
  env: NodeJS.ProcessEnv,
  judge: (header: Buffer, read: Read) => Verdict,
  depth = 0,
): Verdict | undefined {
  const path = findProgram(name, env);
  if (!path || depth > MAX_INTERPRETERS) return undefined;
  let fd: number | undefined;
  try {
    const file = openSync(path, 'r');
    fd = file;
    const read: Read = (offset, byteCount) => {
      const bytes = Buffer.alloc(Math.min(byteCount, MAX_TABLE_BYTES));
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, offset));
    };
    const header = read(0, HEADER_BYTES);
    if (header.toString('latin1').startsWith('\x7fELF')) return judge(header, read);
    const script = /^#!(.*)/.exec(header.toString())?.[1];
    return script ? examine(interpreterOf(script), env, judge, depth + 1) : undefined;
  } catch {
    // The file may be run but not read, or is cut short.
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** Of a program named on a command line. It is found on the PATH, and a script counts as its interpreter. */
export function programKind(name: string, env: NodeJS.ProcessEnv = process.env): ProgramKind {
  return examine(name, env, elfKind) ?? 'unknown';
}

export function bypassesLibrary(name: string): boolean {
  return ['static', 'go'].includes(programKind(name));
}

/** A Go or static program whose path is among another's arguments, as in `timeout 9 ./tool` or `sh -c './tool 1'`. */
export function findWrapped(args: readonly string[]): string | undefined {
  const paths = args.flatMap((arg) => arg.split(/[\s;&|]+/)).filter((word) => word.includes('/'));
  return paths.slice(0, MAX_ARGUMENT_PATHS).find(bypassesLibrary);
}

export function is32Bit(name: string): boolean {
  return examine(name, process.env, (header) => header[ELF_CLASS.at] === ELF_CLASS.narrow) ?? false;
}
