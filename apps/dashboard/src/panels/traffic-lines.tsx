import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { type Entry, type Line, log, MAX_LINES } from '../session/log.js';
import { splitEscapes, toHex } from '../text/bytes.js';
import { seconds, whole } from '../text/numbers.js';

export interface View {
  /** Undefined for every bus. */
  readonly bus: string | undefined;
  readonly filter: string;
  readonly notesOnly: boolean;
  readonly hex: boolean;
  /** The lines as they were when the user paused. */
  readonly paused: readonly Line[] | undefined;
}

/** Only this many lines are in the document at first, so that a flood costs little to draw. */
const PAGE_LINES = 100;

function isShown(entry: Entry, { bus, filter, notesOnly, hex }: View): boolean {
  if (entry.type === 'gap' || entry.type === 'reset') return true;
  if ((bus !== undefined && entry.bus !== bus) || (notesOnly && entry.type !== 'note')) return false;
  if (filter === '') return true;
  const words = entry.type === 'note' ? [entry.text] : [entry.bytes, entry.meaning, hex ? toHex(entry.bytes) : ''];
  return [entry.bus, entry.device, ...words].join(' ').toLowerCase().includes(filter.toLowerCase());
}

function Bytes({ bytes, hex }: { bytes: string; hex: boolean }): VNode {
  return (
    <code>
      {hex ? toHex(bytes) : splitEscapes(bytes).map((part, index) => (index % 2 ? <i key={index}>{part}</i> : part))}
    </code>
  );
}

function cellsOf(entry: Entry, hex: boolean): VNode {
  if (entry.type === 'gap' || entry.type === 'reset')
    return <span class="text">{entry.type === 'gap' ? entry.text : 'The rig was reset'}</span>;
  const who = <span class="who">{entry.device ?? entry.bus}</span>;
  if (entry.type === 'note')
    return (
      <>
        <span class="way">note</span> {who} <span class="text">{entry.text}</span>
      </>
    );
  return (
    <>
      <span class="way">{entry.from === 'host' ? 'host →' : '← board'}</span> {who}{' '}
      <Bytes bytes={entry.bytes} hex={hex} />{' '}
      <span class="meaning" title={entry.meaning}>
        {entry.meaning}
      </span>
    </>
  );
}

function Row({ entry, hex }: { entry: Entry; hex: boolean }): VNode {
  return useMemo(
    () => (
      <li class={entry.type === 'traffic' ? entry.from : entry.type}>
        <time>{seconds(entry.timeMs)}</time> {cellsOf(entry, hex)}
      </li>
    ),
    [entry, hex],
  );
}

export function TrafficLines({ view }: { view: View }): VNode {
  const pages = useSignal(1);
  const lines = (view.paused ?? log.live.items).filter(({ entry }) => isShown(entry, view));
  const shown = lines.slice(-pages.value * PAGE_LINES);
  const hidden = lines.length - shown.length;
  return (
    <div class="lines" data-paused={view.paused !== undefined}>
      <div>
        {log.forgotten > 0 && (
          <p class="losses">
            The oldest {whole(log.forgotten)} lines were dropped. The page keeps {whole(MAX_LINES)}.
          </p>
        )}
        {hidden > 0 && (
          <button type="button" class="earlier" onClick={() => (pages.value *= 2)}>
            Show earlier lines ({whole(hidden)})
          </button>
        )}
        {lines.length === 0 && (
          <p class="empty">{view.filter !== '' || view.notesOnly ? 'No line matches.' : 'No traffic yet.'}</p>
        )}
        <ol>
          {shown.map(({ key, entry }) => (
            <Row key={key} entry={entry} hex={view.hex} />
          ))}
        </ol>
      </div>
    </div>
  );
}
