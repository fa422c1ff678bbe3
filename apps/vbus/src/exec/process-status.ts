import { readFileSync } from 'node:fs';

/** What Linux says of a process. Undefined elsewhere, and for one that has gone. */
export function processStatus(pid: number | undefined): { state: string; group: string } | undefined {
  try {
    const [state = '', , group = ''] = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return { state, group };
  } catch {
    return undefined;
  }
}
