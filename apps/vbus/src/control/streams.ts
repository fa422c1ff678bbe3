import type { ServerResponse } from 'node:http';
import * as api from '@vbus/control-api';
import type * as z from 'zod';
import type { LiveRig } from '../live/live-rig.js';
import { streamEvents } from './event-stream.js';
import type { Watches } from './watch/watches.js';

interface Opening {
  readonly live: LiveRig;
  readonly watches: Watches;
  readonly query: Readonly<Record<string, string>>;
}

/** A GET that answers with server-sent events. */
export interface Stream {
  readonly path: string;
  readonly summary: string;
  /** What each optional query parameter means. */
  readonly query: Readonly<Record<string, string>>;
  /** Each key is an event's name, and holds the schema of its data. */
  readonly events: z.ZodObject;
  open(opening: Opening, response: ServerResponse): void;
}

export const streams: readonly Stream[] = [
  {
    path: '/api/events',
    summary: 'Traffic and notes, each as it happens',
    query: { bus: 'Only those of this bus' },
    events: api.streamEvents,
    open: ({ live, query }, response) =>
      streamEvents(live, response, query.bus ? live.simulation.bus(query.bus).spec.name : undefined),
  },
  {
    path: '/api/watch',
    summary: 'What changes in the rig, in up to 20 frames a second. The dashboard is drawn from it',
    query: { journal: 'If `true`, frames carry the journal from its beginning, in place of `log` and `history`' },
    events: api.watchEvents,
    open: ({ watches, query }, response) => watches.open(response, query.journal === 'true'),
  },
];
