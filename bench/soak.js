// `pnpm soak [--size SHARE] [JOB...]`. docs/performance.md has the method.
import { report } from './report.js';
import { exchanges } from './soak/exchanges.js';
import { killedClients } from './soak/killed-clients.js';
import { killedStores } from './soak/killed-stores.js';
import { reopens } from './soak/reopens.js';

await report({ exchanges, reopens, 'killed-clients': killedClients, 'killed-stores': killedStores });
