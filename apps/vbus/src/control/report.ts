import { NotFoundError } from '@vbus/vdevice';
import { journalOf, runOf } from '@vbus/vdevice/journal';
import type { LiveRig } from '../live/live-rig.js';
import { renderReport } from '../report/report-file.js';
import { modulesOf } from '../rig/own-models.js';

/** The one call that answers with a page instead of JSON. */
export const reportCall = {
  path: '/api/report',
  summary: 'A report of the run so far, as one HTML file. With `?mark=ID`, of all since that mark',
  query: { mark: 'The id of the mark at which the report begins' },

  async answer(live: LiveRig, mark: string | undefined): Promise<string> {
    if (mark !== undefined && !/^\d{1,15}$/.test(mark))
      throw new NotFoundError('a mark is named by the id that POST /api/marks answers');
    const run = await live.inspect((simulation) => {
      const found = mark === undefined ? undefined : journalOf(simulation).findMark(Number(mark));
      return runOf(simulation, found?.label ?? 'The run so far', { from: found?.place, modulesOf });
    });
    return renderReport([run]);
  },
};
