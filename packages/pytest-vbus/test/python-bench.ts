import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { need, PYTHON } from '../../../apps/vbus/test/clients/programs.js';
import { Workbench } from '../../../apps/vbus/test/clients/workbench.js';

export const PACKAGE = fileURLToPath(new URL('..', import.meta.url));

/** A workbench with these files, whose `pytest` loads the plugin from its source. */
export function pythonBench(context, files = {}) {
  need(context, 'python:pytest', 'python:serial');
  const workbench = new Workbench();
  writeFileSync(workbench.path('bin/pytest'), `#!/bin/sh\nexec ${PYTHON} -m pytest "$@"\n`, { mode: 0o755 });
  Object.assign(workbench.env, { PYTHONPATH: PACKAGE, PYTEST_PLUGINS: 'pytest_vbus' });
  for (const [name, text] of Object.entries(files)) writeFileSync(workbench.path(name), text);
  return workbench;
}
