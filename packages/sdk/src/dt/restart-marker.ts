// `$` cannot show a restart while a program jumps to others, is too long to be read, or is repeated under OEM framing.
// For such a program a harmless setting is moved by a hair, and put back afterwards. A restart undoes the change.
import { CommandError, ReplyError } from '../errors.js';
import type { Channel } from './channel.js';
import { commandsOf } from './slots.js';
import type { Strings } from './strings.js';

/** A setting of the whole board that can be read back. The value is the last of the `count` that the query gives. */
export interface MarkerSetting {
  readonly name: string;
  readonly query: string;
  readonly count: number;
  readonly atPowerUp: number;
  command(value: number): string;
}

export const REPLY_DELAY: MarkerSetting = {
  name: 'aP',
  query: '?aP',
  count: 1,
  atPowerUp: 5,
  command: (ms) => `aP${ms}`,
};

/** That of input 1, where one unit is 0.2 mV. */
export const THRESHOLD: MarkerSetting = {
  name: 'at',
  query: '?at',
  count: 4,
  atPowerUp: 6144,
  command: (level) => `at1${`${level}`.padStart(5, '0')}`,
};

/** One unit away, and never the value that a restart gives. Programs that leave it so do not make it drift. */
function neighbourOf(value: number, atPowerUp: number): number {
  if (value >= atPowerUp) return value > atPowerUp + 1 ? value - 1 : value + 1;
  return value % 2 === 1 || value + 1 === atPowerUp ? value - 1 : value + 1;
}

export class RestartMarker {
  #isClearing = false;

  constructor(
    private readonly channel: Channel,
    private readonly strings: Strings,
    private readonly setting: MarkerSetting,
    private readonly apply: (text: string) => Promise<void>,
  ) {}

  /** Does nothing if these strings change the setting themselves, or the firmware cannot be asked for it. */
  async set(texts: readonly string[]): Promise<void> {
    const { channel, strings, setting } = this;
    const { name, query, count, atPowerUp } = setting;
    const changesIt = (text: string): boolean =>
      commandsOf(channel.peer.dialect, text).some((each) => each.name === name);
    if (texts.some(changesIt)) return;
    const read = (): Promise<number> => channel.number(query, count - 1, count);
    const original = await read().catch((error) => {
      if (!(error instanceof CommandError || error instanceof ReplyError)) throw error;
    });
    if (original === undefined) return;
    const marked = neighbourOf(original, atPowerUp);
    await this.apply(setting.command(marked));
    strings.marker = {
      query,
      undo: setting.command(original),
      matches: (data) => Number(data.split(',').at(-1)) === marked,
      read: async (): Promise<'kept' | 'lost' | 'changed'> => {
        const value = await read();
        return value === marked ? 'kept' : value === original || value === atPowerUp ? 'lost' : 'changed';
      },
    };
  }

  /** Puts the setting back, unless a restart or the program has changed it, or the board is still busy. */
  async clear(): Promise<void> {
    const { strings } = this;
    const { marker } = strings;
    if (!marker || this.#isClearing || !(await this.channel.status()).ready || strings.marker !== marker) return;
    const { lastGiven } = strings;
    this.#isClearing = true;
    await this.apply(marker.undo).finally(() => {
      this.#isClearing = false;
    });
    strings.displaced = lastGiven;
  }
}
