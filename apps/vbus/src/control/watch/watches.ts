import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { messageOf, NotFoundError } from '@vbus/vdevice';
import { HTTPException } from 'hono/http-exception';
import type { LiveRig } from '../../live/live-rig.js';
import { beginEvents, writeEvent } from '../event-stream.js';
import { Watch } from './watch.js';

export const MAX_WATCHES = 16;
const FRAME_MS = 50;
/** With nothing to tell, one frame in this many is still sent, so that a reader can tell quiet from gone. */
const HEARTBEAT_FRAMES = 20;
/** How long a rig that ends waits for its pages to take their last frame. */
const LAST_FRAME_MS = 1000;

/** The open streams of `/api/watch`. While there are none, it has no timer and hears no event. */
export class Watches {
  private readonly byId = new Map<string, Watch>();
  private readonly finishers = new Set<() => Promise<void>>();

  constructor(private readonly live: LiveRig) {}

  find(id: string): Watch {
    const watch = this.byId.get(id);
    if (!watch)
      throw new NotFoundError('there is no such stream; open GET /api/watch, and use the id in its first event');
    return watch;
  }

  async finish(): Promise<void> {
    await Promise.allSettled([...this.finishers].map((finish) => finish()));
  }

  open(response: ServerResponse, withJournal: boolean): void {
    // A reader that left while the routes were loading will never raise "close" again.
    if (response.destroyed) return;
    if (this.byId.size >= MAX_WATCHES)
      throw new HTTPException(429, { message: `${MAX_WATCHES} dashboards or watch streams are open; close one` });
    const id = randomUUID();
    const watch = new Watch(this.live, withJournal);
    this.byId.set(id, watch);
    beginEvents(response);
    writeEvent(response, 'opened', { id });

    let lastClock = '';
    let skipped = 0;
    const sendFrame = (): void => {
      // A slow reader gets fewer frames. What it misses meanwhile waits in bounded queues.
      if (response.writableNeedDrain) return;
      const { clock, ...news } = watch.frame();
      const clockText = JSON.stringify(clock);
      const hasNews = clockText !== lastClock || Object.values(news).some((part) => part !== undefined);
      if (!hasNews && ++skipped < HEARTBEAT_FRAMES) return;
      lastClock = clockText;
      skipped = 0;
      writeEvent(response, 'frame', { clock, ...news });
    };
    const timer = setInterval(() => {
      try {
        sendFrame();
      } catch (error) {
        // A user's own board may report what JSON cannot hold. That must not end the rig.
        this.live.buses[0]?.bus.note(
          `the dashboard's stream ended, as a board's state cannot be sent: ${messageOf(error)}`,
          'dashboard-failed',
        );
        response.destroy();
      }
    }, FRAME_MS);
    const finish = async (): Promise<void> => {
      clearInterval(timer);
      writeEvent(response, 'frame', watch.frame(Number.POSITIVE_INFINITY));
      await once(response.end(), 'close', { signal: AbortSignal.timeout(LAST_FRAME_MS) });
    };
    if (withJournal) this.finishers.add(finish);
    response.on('close', () => {
      this.finishers.delete(finish);
      clearInterval(timer);
      watch.close();
      this.byId.delete(id);
    });
  }
}
