import type { Stage } from '@vbus/vdevice';
import { wallClock } from '../live/wall-clock.js';
import { RealPort } from './real-port.js';

/** Long enough for the end of an earlier case's reply to arrive, and be dropped. */
const SETTLE_MS = 100;

/** Plays transcripts on a real port, in real time. Nothing can reset the board between cases. */
export class RealStage implements Stage {
  private receive: ((bytes: Uint8Array) => void) | undefined;
  private onBytes: (() => void) | undefined;
  private onLoss: ((error: unknown) => void) | undefined;
  private loss: unknown;

  private constructor(
    private readonly port: RealPort,
    private readonly baudRate: number,
  ) {
    port.lost.catch((error) => {
      this.loss = error;
      this.onLoss?.(error);
    });
  }

  static async open(path: string, baudRate: number): Promise<RealStage> {
    let stage: RealStage | undefined;
    const port = await RealPort.open(path, baudRate, (bytes) => {
      stage?.receive?.(bytes);
      stage?.onBytes?.();
    });
    stage = new RealStage(port, baudRate);
    return stage;
  }

  get nowMs(): number {
    return wallClock.nowMs();
  }

  async begin(receive: (bytes: Uint8Array) => void): Promise<void> {
    this.receive = undefined;
    await this.port.setBaudRate(this.baudRate);
    await this.wait(SETTLE_MS, false);
    this.receive = receive;
  }

  send(bytes: Uint8Array): Promise<void> {
    return this.port.write(bytes);
  }

  setBaudRate(baudRate: number): Promise<void> {
    return this.port.setBaudRate(baudRate);
  }

  wait(durationMs: number, untilBytes: boolean): Promise<void> {
    if (this.loss) return Promise.reject(this.loss);
    return new Promise((resolve, reject) => {
      const timer = wallClock.after(durationMs, resolve);
      this.onLoss = reject;
      this.onBytes = (): void => {
        if (!untilBytes) return;
        timer.cancel();
        resolve();
      };
    });
  }

  close(): Promise<void> {
    return this.port.close();
  }
}
