import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { useSize } from '../parts/size.js';
import type { Entry } from '../past/entries.js';
import { indexAt, lastAtOrBefore } from '../past/series.js';
import { isReport } from '../session/link.js';
import { cursor } from '../session/moment.js';
import { past } from '../session/past.js';
import { visit } from '../session/visits.js';
import { type Filter, matcher } from './filter.js';
import type { Line } from './fold.js';
import { LogLine, type Setting } from './line.js';

interface Props {
  readonly lines: readonly Line[];
  readonly filter: Filter;
  /** Only lines with keys above the first and up to the second are shown. */
  readonly keys: readonly [after: number, until: number];
  onUnfold(entry: Entry): void;
}

/** Only this many lines on each side of the reader's place are in the document, so that a flood costs little to draw. */
const PAGE_LINES = 100;
const AT_END_PIXELS = 8;
const REPLY_MS = 500;

/** Up to `count` lines that are shown, going from one index towards another, and whether there are more. */
function gather(
  lines: readonly Line[],
  from: number,
  to: number,
  step: 1 | -1,
  count: number,
  isShown: (line: Line) => boolean,
): [Line[], boolean] {
  const found: Line[] = [];
  for (let index = from; (to - index) * step >= 0; index += step) {
    const line = lines[index] as Line;
    if (!isShown(line)) continue;
    if (found.length === count) return [found, true];
    found.push(line);
  }
  return [found, false];
}

/** The key of what a line shows at or just before this key: itself, or the reply to a single poll. */
function keyWithin(line: Line | undefined, key: number): number | undefined {
  if (line?.type !== 'polls' || line.count > 1) return line?.key;
  return line.first.replies.findLast((reply) => reply.key <= key)?.key ?? line.key;
}

export function LogLines({ lines, filter, keys, onUnfold }: Props): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const lastTop = useRef(0);
  // A log that follows its end must do so when its box shrinks, too.
  void useSize(scroller).value;
  const pages = useSignal({ before: 1, after: 1 });
  /** The last line when the user scrolled away from the end. */
  const heldKey = useSignal<number | undefined>(undefined);
  const { bus, text, notesOnly, hex } = filter;
  const isShown = useMemo(() => matcher({ bus, text, notesOnly, hex }), [bus, text, notesOnly, hex]);
  const { entries, untilMs } = past();
  const moment = cursor.value;
  const momentKey = moment && (moment.key ?? entries[Math.max(0, indexAt(entries, moment.timeMs))]?.key);

  const indexOf = (key: number): number => lastAtOrBefore(lines, (line) => line.key, key);
  const [first, last] = [indexOf(keys[0]) + 1, indexOf(keys[1])];
  const middle = Math.max(first - 1, Math.min(last, indexOf(momentKey ?? heldKey.value ?? keys[1])));
  const [before, hasEarlier] = gather(lines, middle, first, -1, pages.value.before * PAGE_LINES, isShown);
  const [after, hasLater] = gather(lines, middle + 1, last, 1, pages.value.after * PAGE_LINES, isShown);
  const current = momentKey === undefined ? undefined : keyWithin(before[0], momentKey);
  const shown = [...before.reverse(), ...after];
  const followsEnd = !moment && heldKey.value === undefined;

  useLayoutEffect(() => {
    const box = scroller.current;
    if (!followsEnd || !box) return;
    box.scrollTop = box.scrollHeight;
    lastTop.current = box.scrollTop;
  });
  useLayoutEffect(() => {
    heldKey.value = undefined;
    const [box, row] = [scroller.current, scroller.current?.querySelector<HTMLElement>('[aria-current="true"]')];
    if (!box || !row) return;
    const above = row.offsetTop - box.scrollTop;
    if (above < 0 || above + row.offsetHeight > box.clientHeight)
      box.scrollTop = row.offsetTop - Math.max(0, box.clientHeight - row.offsetHeight) / 2;
  }, [moment, lines, isShown]);

  const onScroll = ({ currentTarget: box }: { currentTarget: HTMLElement }): void => {
    const isAtEnd = box.scrollHeight - box.scrollTop - box.clientHeight < AT_END_PIXELS && !hasLater;
    if (isAtEnd) heldKey.value = undefined;
    else if (moment || box.scrollTop < lastTop.current) heldKey.value ??= lines[last]?.key;
    lastTop.current = box.scrollTop;
  };
  const more = (side: 'before' | 'after'): void => {
    heldKey.value ??= lines[last]?.key;
    pages.value = { ...pages.value, [side]: 2 * pages.value[side] };
  };
  const toEnd = (): void => {
    heldKey.value = undefined;
    pages.value = { before: 1, after: 1 };
  };
  const overdueMs = isReport.value ? Number.POSITIVE_INFINITY : untilMs - REPLY_MS;
  const setting: Setting = { hex, current, overdueMs, isShown, onPick: visit, onUnfold };
  return (
    <div class="log">
      <div class="lines" ref={scroller} onScroll={onScroll}>
        {hasEarlier && (
          <button type="button" class="more" onClick={() => more('before')}>
            Show earlier lines
          </button>
        )}
        {shown.length === 0 && <p class="empty">{text !== '' || notesOnly ? 'No line matches.' : 'No traffic yet.'}</p>}
        <ol>
          {shown.map((line) => (
            <LogLine key={line.key} line={line} setting={setting} />
          ))}
        </ol>
        {hasLater && (
          <button type="button" class="more" onClick={() => more('after')}>
            Show later lines
          </button>
        )}
      </div>
      {!moment && !followsEnd && (
        <button type="button" class="newest" onClick={toEnd}>
          Newest ↓
        </button>
      )}
    </div>
  );
}
