import type { ComponentChildren, VNode } from 'preact';
import { type Entry, type Frame, isCommand, type NoteEntry } from '../past/entries.js';
import { splitEscapes, toHex } from '../text/bytes.js';
import { gapInWords } from '../text/gaps.js';
import { duration, seconds, whole } from '../text/numbers.js';
import type { Line, Polls } from './fold.js';

/** What all lines of the log share. */
export interface Setting {
  readonly hex: boolean;
  /** The key of the line at the cursor. */
  readonly current: number | undefined;
  /** A poll that was sent before this time and has no reply will get none. */
  readonly overdueMs: number;
  isShown(line: Line): boolean;
  onPick(entry: Entry): void;
  onUnfold(entry: Entry): void;
}

interface RowProps {
  readonly entry: Entry;
  readonly kind: string;
  readonly setting: Setting;
  readonly children: ComponentChildren;
}

function Row({ entry, kind, setting, children }: RowProps): VNode {
  // Somebody who drags over a line wants to copy it.
  const pick = (): void => void (getSelection()?.isCollapsed === false || setting.onPick(entry));
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the button with the time takes the keys, and its click comes here
    <li class={kind} aria-current={entry.key === setting.current} onClick={pick}>
      <button type="button" class="when" title="Go to this moment">
        <time>{seconds(entry.timeMs)}</time>
      </button>{' '}
      {children}
    </li>
  );
}

function Bytes({ bytes, hex }: { bytes: string; hex: boolean }): VNode {
  return (
    <code>
      {hex ? toHex(bytes) : splitEscapes(bytes).map((part, index) => (index % 2 ? <i key={index}>{part}</i> : part))}
    </code>
  );
}

function Count({ count, spanMs, onClick }: { count: number; spanMs: number; onClick(): void }): VNode {
  const unfold = (event: Event): void => {
    event.stopPropagation();
    onClick();
  };
  return (
    <button
      type="button"
      class="count"
      title={`${whole(count)} times in ${duration(spanMs)}. Show each`}
      onClick={unfold}
    >
      ×{whole(count)}
    </button>
  );
}

function FrameRow({ frame, setting }: { frame: Frame; setting: Setting }): VNode {
  const { bus, device, bytes, meaning } = frame.text;
  return (
    <Row entry={frame} kind={isCommand(frame) ? 'host' : 'board'} setting={setting}>
      <span class="way">{isCommand(frame) ? 'host →' : '← board'}</span> <span class="who">{device ?? bus}</span>{' '}
      <Bytes bytes={bytes} hex={setting.hex} /> <span class="meaning">{meaning}</span>
    </Row>
  );
}

function PollsRow({ line: { count, first, last }, setting }: { line: Polls; setting: Setting }): VNode {
  const { command } = last;
  const [firstReply, lastReply] = [first.replies.at(-1)?.text, last.replies.at(-1)?.text];
  const answers = [firstReply, lastReply].flatMap((reply) => (reply ? (reply.meaning ?? reply.bytes) : []));
  if (!lastReply && (!firstReply || command.timeMs < setting.overdueMs)) answers.push('no reply');
  return (
    <Row entry={first.command} kind="polls" setting={setting}>
      <span class="way">
        <Count
          count={count}
          spanMs={command.timeMs - first.command.timeMs}
          onClick={() => setting.onUnfold(first.command)}
        />
      </span>{' '}
      <span class="who">{firstReply?.device ?? command.text.bus}</span>{' '}
      <Bytes bytes={command.text.bytes} hex={setting.hex} />{' '}
      <span class="meaning">
        {command.text.meaning} <span class="answers">→ {[...new Set(answers)].join(' … ')}</span>
      </span>
    </Row>
  );
}

function NoteRow({ note, setting, children }: { note: NoteEntry; setting: Setting; children?: VNode | false }): VNode {
  return (
    <Row entry={note} kind={`note ${note.level}`} setting={setting}>
      <span class="way">{note.level}</span> <span class="who">{note.device ?? note.bus}</span>{' '}
      <span class="text">
        {children} {note.text} <small>{note.kind}</small>
      </span>
    </Row>
  );
}

export function LogLine({ line, setting }: { line: Line; setting: Setting }): VNode {
  if (line.type === 'frame') return <FrameRow frame={line} setting={setting} />;
  if (line.type === 'note') return <NoteRow note={line} setting={setting} />;
  if (line.type === 'notes') {
    const { first, count, lastMs } = line;
    return (
      <NoteRow note={first} setting={setting}>
        {count > 1 && <Count count={count} spanMs={lastMs - first.timeMs} onClick={() => setting.onUnfold(first)} />}
      </NoteRow>
    );
  }
  if (line.type === 'polls') {
    if (line.count > 1) return <PollsRow line={line} setting={setting} />;
    return (
      <>
        {[line.first.command, ...line.first.replies].filter(setting.isShown).map((frame) => (
          <FrameRow key={frame.key} frame={frame} setting={setting} />
        ))}
      </>
    );
  }
  const failure = line.type === 'mark' ? line.failure : undefined;
  return (
    <Row entry={line} kind={failure === undefined ? line.type : 'failure'} setting={setting}>
      <span class="text">
        {line.type === 'mark' && <b>{line.label}</b>}
        {line.type === 'gap' && `${gapInWords(line)}, as the journal was full`}
        {line.type === 'reset' && 'The rig was reset'}
        {failure && <samp>{failure}</samp>}
      </span>
    </Row>
  );
}
