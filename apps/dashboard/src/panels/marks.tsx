import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Lamp } from '../parts/controls.js';
import type { MarkEntry } from '../past/entries.js';
import { indexAt, lastAtOrBefore } from '../past/series.js';
import { cursor } from '../session/moment.js';
import { past } from '../session/past.js';
import { showMark } from '../session/visits.js';
import { counted, whole } from '../text/numbers.js';

/** Of a longer list, the newest are shown, and every one that failed. */
const MAX_LISTED = 300;

/** The tests of a run. A red lamp marks one that failed, and an amber one where the rig noted an error. */
export function MarkList(): VNode | null {
  const { marks, notes } = past();
  const list = useRef<HTMLOListElement>(null);
  const tests = marks.filter(({ failure }) => failure === undefined);
  const testOf = (key: number): MarkEntry | undefined => tests[lastAtOrBefore(tests, (test) => test.key, key)];
  const moment = cursor.value;
  const current = moment && (moment.key === undefined ? tests[indexAt(tests, moment.timeMs)] : testOf(moment.key));
  useLayoutEffect(() => {
    const [box, row] = [list.current?.closest('.left'), list.current?.querySelector('[aria-current="true"]')];
    if (box && box.scrollHeight > box.clientHeight) row?.scrollIntoView({ block: 'nearest' });
  }, [current]);
  if (tests.length === 0) return null;
  const failures = new Map(marks.flatMap((mark) => (mark.failure === undefined ? [] : [[testOf(mark.key), mark]])));
  const withErrors = new Set(notes.flatMap(({ level, key }) => (level === 'error' ? [testOf(key)] : [])));
  const listed = tests.filter((test, index) => index >= tests.length - MAX_LISTED || failures.has(test));
  return (
    <nav class="marks" aria-label="Tests">
      <header>
        <h2>Tests</h2>
        <span>{whole(tests.length)}</span>
      </header>
      {listed.length < tests.length && (
        <p class="empty">{counted(tests.length - listed.length, 'older one')}: see the log</p>
      )}
      <ol ref={list}>
        {listed.map((test) => {
          const failure = failures.get(test);
          const [lamp, verdict] = failure
            ? ['error', ': failed']
            : withErrors.has(test)
              ? ['trouble', ': has errors']
              : ['off', ''];
          return (
            <li key={test.key}>
              <button
                type="button"
                title={test.label + verdict}
                aria-current={test === current}
                onClick={() => showMark(failure ?? test)}
              >
                <Lamp state={lamp} />
                <span>{test.label}</span>
              </button>
            </li>
          );
        })}
      </ol>
    </nav>
  );
}
