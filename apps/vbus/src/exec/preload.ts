import { execFile } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { errorCode, errorSummary } from '../ports/system-error.js';

/** Each library and its files or folders in `native/`. They are apart so that a program gets only what it needs. */
const LIBRARIES = {
  uart: ['uart/', 'replace.h'],
  aliases: ['aliases/', 'replace.h'],
  clock: ['clock/'],
  // This one is loaded into vbus itself.
  keeper: ['keeper/', 'clock/channel.h'],
};

/** Fortified headers define some of the functions that the libraries replace. */
const LIBRARY_FLAGS = ['-shared', '-fPIC', '-O2', '-U_FORTIFY_SOURCE', '-pthread'];
const COMPILERS = ['cc', 'gcc', 'clang'];
const MAX_BUILD_MS = 120_000;

export type LibraryName = keyof typeof LIBRARIES;

/** Something to build from files in `native/`. */
interface Target {
  readonly name: string;
  readonly files: readonly string[];
  readonly flags: readonly string[];
  readonly extension: string;
}

const LAUNCHER: Target = { name: 'launcher', files: ['launcher.c'], flags: ['-O2'], extension: '' };

/** `problem` has the cause and the remedy. */
export type Preload = { kind: 'ready'; path: string } | { kind: 'unavailable'; problem: string };

/** This module is one folder deep in the bundle, and two in the source. */
function sourcePath(file: string): string {
  const bundled = new URL(`../native/${file}`, import.meta.url);
  return fileURLToPath(existsSync(bundled) ? bundled : new URL(`../../native/${file}`, import.meta.url));
}

function filesIn(folder: string): string[] {
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
}

/** What is in the cache runs inside the user's programs, so nobody else may be able to write there. */
function privateCache(): string | undefined {
  try {
    const base = process.env.XDG_CACHE_HOME ?? '';
    const folder = join(isAbsolute(base) ? base : join(homedir(), '.cache'), 'vbus');
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    const found = lstatSync(folder);
    return found.isDirectory() && found.uid === process.getuid?.() && (found.mode & 0o022) === 0 ? folder : undefined;
  } catch {
    return undefined;
  }
}

async function compile(sources: string[], flags: readonly string[], output: string): Promise<void> {
  const commands = process.env.CC?.trim() ? [process.env.CC.trim()] : COMPILERS;
  for (const command of commands) {
    const [program = command, ...own] = command.split(/\s+/);
    try {
      await promisify(execFile)(program, [...own, ...flags, '-o', output, ...sources, '-ldl'], {
        timeout: MAX_BUILD_MS,
      });
      return;
    } catch (error) {
      if (errorCode(error) === 'ENOENT') continue;
      const stderr = error instanceof Error && 'stderr' in error ? String(error.stderr) : '';
      const reason = /^.*error.*$/im.exec(stderr)?.[0] ?? 'it gave no reason';
      throw new Error(`the C compiler ${program} failed (${reason}). Install the C library's headers, or set CC`);
    }
  }
  throw new Error(`there is no C compiler (tried ${commands.join(', ')}). Install gcc or clang, or set CC`);
}

/** The name changes with the source and the C library, since a home folder may be shared between machines. */
function fileName({ name, flags, extension }: Target, files: string[]): string {
  const hash = createHash('sha256').update(flags.join(' '));
  for (const file of files) hash.update(readFileSync(file));
  const libc = existsSync('/etc/os-release') ? readFileSync('/etc/os-release') : '';
  return `${name}-${process.arch}-${hash.update(libc).digest('hex').slice(0, 16)}${extension}`;
}

async function build(target: Target, scratchFolder: string): Promise<string> {
  if (process.platform !== 'linux') throw new Error('preloading works on Linux only. Use `rfc2217:` for modem lines');
  // LD_PRELOAD has no way to quote its separators.
  const folder = [privateCache(), scratchFolder].find((path) => path !== undefined && !/[\s:]/.test(path));
  if (!folder) throw new Error('there is no private folder without a space or colon in its path. Set XDG_CACHE_HOME');
  const files = target.files.map(sourcePath).flatMap((path) => (path.endsWith('/') ? filesIn(path) : path));
  const path = join(folder, fileName(target, files));
  if (existsSync(path)) return path;
  // Another vbus may be building too, and must never load half a file.
  const unfinished = `${path}.${randomUUID()}`;
  try {
    const sources = files.filter((file) => file.endsWith('.c'));
    await compile(sources, target.flags, unfinished);
    renameSync(unfinished, path);
  } finally {
    rmSync(unfinished, { force: true });
  }
  return path;
}

/** Finds it in the user's cache, or builds it. Where there is no safe cache it goes in `scratchFolder`. */
async function provide(target: Target, scratchFolder: string): Promise<Preload> {
  try {
    return { kind: 'ready', path: await build(target, scratchFolder) };
  } catch (error) {
    return { kind: 'unavailable', problem: errorSummary(error) };
  }
}

export function preloadLibrary(name: LibraryName, scratchFolder: string): Promise<Preload> {
  return provide({ name, files: LIBRARIES[name], flags: LIBRARY_FLAGS, extension: '.so' }, scratchFolder);
}

/** The program that puts another under the seccomp supervisor. */
export function buildLauncher(scratchFolder: string): Promise<Preload> {
  return provide(LAUNCHER, scratchFolder);
}

/** The variables that load the libraries into a program, after any that the user preloads. */
export function preloadVariables(paths: readonly string[], env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  if (paths.length === 0) return {};
  return {
    LD_PRELOAD: [env.LD_PRELOAD, ...paths].filter(Boolean).join(':'),
    // A program built with AddressSanitizer otherwise refuses to start behind a preloaded library.
    ASAN_OPTIONS: ['verify_asan_link_order=0', env.ASAN_OPTIONS].filter(Boolean).join(':'),
  };
}
