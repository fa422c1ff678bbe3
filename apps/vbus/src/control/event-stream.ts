import type { ServerResponse } from 'node:http';
import type { StreamEvents } from '@vbus/control-api';
import { escapeBytes, type Note, type Traffic } from '@vbus/vdevice';
import type { LiveRig } from '../live/live-rig.js';

const MAX_UNREAD_BYTES = 1024 * 1024;

export function beginEvents(response: ServerResponse): void {
  response.writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' }).flushHeaders();
}

export function writeEvent(response: ServerResponse, type: string, data: object): void {
  response.write(`event: ${type}\ndata: ${JSON.stringify(data)}\n\n`);
}

/** Server-sent events of one bus, or of all. A reader that falls behind misses events, and is told how many. */
export function streamEvents(live: LiveRig, response: ServerResponse, bus: string | undefined): void {
  let dropped = 0;
  const send = <Type extends keyof StreamEvents>(type: Type, event: StreamEvents[Type]): void => {
    if (response.writableLength > MAX_UNREAD_BYTES) dropped++;
    else writeEvent(response, type, event);
  };
  const wanted = (event: Note | Traffic): boolean => bus === undefined || event.bus === bus;
  const subscriptions = [
    live.simulation.on('note', (note) => wanted(note) && send('note', note)),
    live.simulation.on(
      'traffic',
      (frame) => wanted(frame) && send('traffic', { ...frame, bytes: escapeBytes(frame.bytes) }),
    ),
  ];
  response.on('drain', () => {
    if (dropped > 0) send('dropped', { count: dropped });
    dropped = 0;
  });
  response.on('close', () => {
    for (const unsubscribe of subscriptions) unsubscribe();
  });
  beginEvents(response);
}
