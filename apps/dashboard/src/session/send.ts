import { act, at } from './api.js';
import { cursor, follow } from './moment.js';

/** Sends a line to a bus, and returns to the present, where its effect shows. Undefined if it could not be sent. */
export function sendLine(bus: string, text: string): Promise<object | undefined> {
  if (cursor.value) follow();
  return act('POST', at('buses', bus, 'send'), { text });
}
