import { streamEvents } from '@vbus/control-api';
import { UsageError } from '@vbus/vdevice';
import * as z from 'zod';
import { untilHeard } from '../live/last-words.js';
import { route } from './route.js';

export const notesRoute = route({
  method: 'GET',
  path: '/api/notes',
  summary: 'The notes since the start or a reset, or with `?since=ID` those of a greater id',
  query: {
    since: 'Only notes whose id is greater than this',
    ended: 'If `true`, the host is done, so what it has left unfinished gets its note first',
  },
  returns: z.object({ notes: z.array(streamEvents.shape.note) }),
  async answer({ live, query: { since = '0', ended = 'false' } }) {
    if (!/^\d{1,15}$/.test(since)) throw new UsageError("since: expected a note's id, which is a whole number");
    if (ended !== 'true' && ended !== 'false') throw new UsageError('ended: expected true or false');
    await untilHeard(live);
    return live.inspect((simulation) => {
      if (ended === 'true') simulation.conclude();
      return { notes: simulation.notes.filter(({ id }) => id > Number(since)) };
    });
  },
});
