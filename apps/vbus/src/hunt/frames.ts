// The commands and replies of a clean run, in the order in which faults would meet them.
import type { Simulation } from '@vbus/vdevice';

/** Commands after this many frames are not struck. */
export const MAX_FRAMES = 1_000_000;

export interface Frame {
  readonly bus: string;
  readonly from: 'host' | 'board';
  /** The boards that a command is for, or the one that replies. */
  readonly devices: readonly string[];
  /** One character for each byte. For a reply, it is the command before it. */
  readonly command: string;
  /** What is left of a command without its numbers. */
  readonly shape: string;
}

export interface Frames {
  readonly distinct: Frame[];
  /** Places in `distinct`. */
  readonly order: number[];
}

const NUMBER = /[+-]?\d+(\.\d+)?/g;

export class FrameLog {
  readonly frames: Frames = { distinct: [], order: [] };
  private readonly places = new Map<string, number>();

  constructor(private readonly simulation: Simulation) {
    simulation.on('frame', ({ bus, from, devices, command }) => {
      const { distinct, order } = this.frames;
      if (!command || order.length >= MAX_FRAMES) return;
      const text = Buffer.from(command).toString('latin1');
      const key = JSON.stringify([bus, from, devices, text]);
      if (!this.places.has(key)) {
        this.places.set(key, distinct.length);
        distinct.push({ bus, from, devices, command: text, shape: this.shapeOf(text, command, devices[0]) });
      }
      order.push(this.places.get(key) as number);
    });
  }

  /** A checksum changes with the numbers, so a command that has one goes by its meaning. */
  private shapeOf(text: string, command: Uint8Array, device: string | undefined): string {
    const isPlain = /^[ -~\t\r\n]*[\r\n]$/.test(text);
    let meaning: string | undefined;
    try {
      if (!isPlain && device) meaning = this.simulation.device(device).spec.model.protocol.explainCommand(command);
    } catch {
      // A protocol of the user's own may throw.
    }
    return (meaning?.replace(/\s*\(.*?\)|,? ?repeat\w*/g, '') ?? text).replace(NUMBER, '#').trim();
  }
}
