import { useComputed, useSignal } from '@preact/signals';
import type { BusView } from '@vbus/control-api';
import type { VNode } from 'preact';
import { Lamp } from '../parts/controls.js';
import { problem } from '../session/api.js';
import { chooseBoard, board as chosen } from '../session/choice.js';
import { isReport } from '../session/link.js';
import { type Board, type Bus, rig } from '../session/rig.js';
import { conditionInAWord, conditionInWords, conditionOf } from '../text/condition.js';
import { whole } from '../text/numbers.js';

/** A larger rig has a search box, and lists the boards of one bus at a time. */
const FEW_BOARDS = 24;
const COPIED_MS = 1500;
/** A UART still reads a speed that is this far off. */
const SPEED_TOLERANCE = 0.03;

function Path({ path }: { path: string }): VNode {
  const copied = useSignal(false);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(path);
      copied.value = true;
      setTimeout(() => (copied.value = false), COPIED_MS);
    } catch {
      problem.value = `The browser refused to copy ${path}`;
    }
  };
  return (
    <button type="button" class="path" title={`Copy ${path}`} aria-label={`Copy ${path}`} onClick={copy}>
      <span>
        <bdi>{path}</bdi>
      </span>
      <small aria-live="polite">{copied.value ? 'copied' : 'copy'}</small>
    </button>
  );
}

function Client({ view: { plugged, hasClient, clientBaudRate, baudRate } }: { view: BusView }): VNode {
  if (!plugged) return <span class="bad">unplugged</span>;
  if (!hasClient) return <span>no client</span>;
  if (clientBaudRate === null) return <span class="good">client open</span>;
  const agrees = Math.abs(clientBaudRate / baudRate - 1) <= SPEED_TOLERANCE;
  return <span class={agrees ? 'good' : 'warn'}>client at {clientBaudRate}</span>;
}

function BoardRow({ board }: { board: Board }): VNode {
  const isChosen = useComputed(() => chosen.value === board).value;
  const brief = board.brief.value;
  return (
    <li>
      <button
        type="button"
        class="board"
        aria-current={isChosen}
        title={board.title}
        data-state={conditionOf(brief)}
        onClick={() => chooseBoard(board)}
      >
        <Lamp state={conditionOf(brief)} />
        <b>{board.id}</b> <span>{conditionInWords(brief)}</span>
      </button>
    </li>
  );
}

/** A bus's boards as one row of lamps. Choosing it opens the bus, at a board in trouble if it has one. */
function Overview({ bus: { name, boards } }: { bus: Bus }): VNode {
  const conditions = boards.map(({ brief }) => conditionOf(brief.value));
  const words = boards.map(({ brief }) => conditionInAWord(brief.value));
  const counts = [...new Set(words)]
    .filter((word) => word !== 'unknown')
    .map((word) => `${words.filter((other) => other === word).length} ${word}`)
    .join(', ');
  const first = boards[
    Math.max(
      0,
      conditions.findIndex((condition) => condition === 'error' || condition === 'trouble'),
    )
  ] as Board;
  const open = ({ currentTarget }: { currentTarget: HTMLElement }): void => {
    const section = currentTarget.parentElement;
    chooseBoard(first);
    // This button gives way to the list, and the keyboard's place must not go with it.
    requestAnimationFrame(() => section?.querySelector<HTMLElement>('[aria-current="true"]')?.focus());
  };
  return (
    <button type="button" class="overview" aria-label={`Boards of ${name}: ${counts}`} onClick={open}>
      <span class="lamps">
        {boards.map(({ id }, index) => (
          <Lamp key={id} state={conditions[index] ?? 'unknown'} />
        ))}
      </span>
      <span>{counts || '…'}</span>
    </button>
  );
}

function BusCard({ bus, listed }: { bus: Bus; listed: readonly Board[] | undefined }): VNode {
  const view = bus.view.value;
  const isChosen = useComputed(() => chosen.value?.bus === bus.name).value;
  const rows = listed ?? (isChosen || bus.boards.length === 1 ? bus.boards : undefined);
  const others = [view.tcp && `TCP ${view.tcp}`, view.rfc2217 && `RFC 2217 ${view.rfc2217}`, view.serial].filter(
    Boolean,
  );
  return (
    <section class="bus" aria-label={`Bus ${bus.name}`}>
      <h3>{bus.name}</h3>
      <p class="speeds">
        <span>{view.baudRate} baud</span> {!isReport.value && <Client view={view} />}
      </p>
      {[view.path, view.link].map((path) => path && <Path key={path} path={path} />)}
      {others.length > 0 && <p class="speeds">{others.join(' · ')}</p>}
      {rows ? (
        <ul>
          {rows.map((board) => (
            <BoardRow key={board.id} board={board} />
          ))}
        </ul>
      ) : (
        <Overview bus={bus} />
      )}
    </section>
  );
}

export function RigList(): VNode {
  const { buses, boards } = rig.value;
  const search = useSignal('');
  const wanted = search.value.trim().toLowerCase();
  const isLarge = boards.size > FEW_BOARDS;
  const matches = ({ id, model, bus }: Board): boolean => `${id} ${model} ${bus}`.toLowerCase().includes(wanted);
  const found = [...buses.values()]
    .map((bus) => ({ bus, listed: bus.boards.filter(matches) }))
    .filter(({ listed }) => listed.length > 0);
  const listsAll = !isLarge || wanted !== '';
  return (
    <nav class="rig" aria-label="Rig">
      <header>
        <h2>Rig</h2>
        <span>
          {whole(boards.size)} {boards.size === 1 ? 'board' : 'boards'}
        </span>
        {isLarge && (
          <input
            type="search"
            aria-label="Find a board"
            placeholder="Find a board"
            value={search.value}
            onInput={({ currentTarget }) => (search.value = currentTarget.value)}
          />
        )}
      </header>
      {found.map(({ bus, listed }) => (
        <BusCard key={bus.name} bus={bus} listed={listsAll ? listed : undefined} />
      ))}
      {found.length === 0 && <p class="empty">No board matches.</p>}
    </nav>
  );
}
