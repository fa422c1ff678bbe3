import type { Device } from '../device/device.js';
import { quote, textOf } from '../text/bytes.js';
import { attempt } from './attempt.js';

const MAX_AWAITED_REPEATS = 64;

/**
 * The commands that met what a board sent unasked. No host can avoid that, so it is at fault only if it goes on without
 * making up for the loss.
 */
export class Crossings {
  /** The board that has talked over the command on the wire. */
  private talker: Device | undefined;
  private readonly lost = new Map<string, { readonly target: Device; readonly talker: Device }>();

  strike(talker: Device): void {
    this.talker = talker;
  }

  commandArrives(command: Uint8Array, target: Device | undefined): void {
    const { talker, lost } = this;
    this.talker = undefined;
    if (lost.size > 0) lost.delete(textOf(command));
    if (!talker) return;
    const { panel, protocol } = (target ?? talker).spec.model;
    if (attempt(() => panel?.isQuery?.(command))) return;
    lost.set(textOf(command), { target: target ?? talker, talker });
    if (!protocol.unasked?.isRepeatable(command) || lost.size > MAX_AWAITED_REPEATS) this.note(textOf(command));
  }

  noteUnrepeated(): void {
    for (const text of this.lost.keys()) this.note(text);
  }

  private note(text: string): void {
    const loss = this.lost.get(text);
    this.lost.delete(text);
    loss?.target.note(
      `never got ${quote(text)}: ${loss.talker.spec.id} spoke unasked at the same time on a half-duplex bus; if no reply comes, send the command again, and make moves absolute so that this is safe`,
      'collision',
    );
  }
}
