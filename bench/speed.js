// `pnpm bench [--size SHARE] [JOB...]`. docs/performance.md has the method.
import { report } from './report.js';
import { day, hunt, languages, polling } from './speed/board-time.js';
import { busy } from './speed/busy.js';
import { hour } from './speed/hour.js';
import { idle } from './speed/idle.js';
import { journal } from './speed/journal.js';
import { library } from './speed/library.js';
import { overload } from './speed/overload.js';
import { replyTime } from './speed/reply-time.js';
import { reportSize } from './speed/report-size.js';
import { roundTrip } from './speed/round-trip.js';
import { scale } from './speed/scale.js';
import { start } from './speed/start.js';

await report({
  polling,
  day,
  languages,
  hunt,
  'round-trip': roundTrip,
  'reply-time': replyTime,
  hour,
  journal,
  report: reportSize,
  idle,
  busy,
  scale,
  start,
  overload,
  library,
});
