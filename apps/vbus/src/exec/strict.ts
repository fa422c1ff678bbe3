import { NOTE_KINDS, type Note, UsageError, unknownName } from '@vbus/vdevice';
import { hearOut, runOut } from '../live/last-words.js';
import type { LiveRig } from '../live/live-rig.js';
import { offerToStandardError } from '../terminal/standard-error.js';

export interface StrictFlags {
  readonly strict?: boolean;
  readonly allow?: readonly string[];
}

const MAX_ERRORS_SHOWN = 20;

function describe({ timeMs, kind, bus, device, text, count }: Note): string {
  const repeats = count > 1 ? ` (${count} times)` : '';
  return `${(timeMs / 1000).toFixed(4).padStart(10)}  ${kind}  ${bus}  ${device ? `${device}  ` : ''}${text}${repeats}`;
}

function listErrors(errors: readonly Note[]): string {
  const isFirstOfKind = (note: Note): boolean => errors.find(({ kind }) => kind === note.kind) === note;
  const shown = errors.filter((note, index) => index < MAX_ERRORS_SHOWN || isFirstOfKind(note));
  const lines = [
    `vbus: --strict found ${errors.length === 1 ? 'an error' : 'errors'}:`,
    ...shown.map(describe),
    ...(shown.length < errors.length ? ['More of these kinds are not shown.'] : []),
    `If the program means to do this, excuse the kind, as in: --allow ${errors[0]?.kind}`,
  ];
  return `${lines.join('\n')}\n`;
}

/** Judges a run by its notes, as `--strict` and `--allow` ask. */
export class Verdict {
  private readonly isStrict: boolean;
  private readonly allowed: readonly string[];

  constructor({ strict = false, allow = [] }: StrictFlags) {
    if (allow.length > 0 && !strict) throw new UsageError('--allow excuses a kind of note from --strict, so give both');
    this.isStrict = strict;
    this.allowed = allow.flatMap((kinds) => kinds.split(',').map((kind) => kind.trim()));
    const unknown = this.allowed.find((kind) => !Object.hasOwn(NOTE_KINDS, kind));
    if (unknown !== undefined)
      throw new UsageError(`--allow: ${unknownName('kind of note', unknown, Object.keys(NOTE_KINDS))}`);
  }

  /** Lists the errors of a run whose program has ended with this status, and returns the status to exit with. */
  async judge(live: LiveRig, status: number): Promise<number> {
    await hearOut(live);
    if (this.isStrict && status === 0) await runOut(live);
    const notes = await live.inspect((simulation) => simulation.conclude());
    const errors = notes.filter(({ level, kind }) => level === 'error' && !this.allowed.includes(kind));
    if (!this.isStrict || errors.length === 0) return status;
    offerToStandardError(listErrors(errors));
    return status === 0 ? 1 : status;
  }
}
