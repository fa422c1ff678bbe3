import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Board } from '../session/rig.js';
import { sendLine } from '../session/send.js';

const MAX_REMEMBERED = 100;
const RECALL_STEPS: Readonly<Record<string, number>> = { ArrowUp: 1, ArrowDown: -1 };

/** Sends a line to the board's bus. The arrow keys bring back earlier lines. */
export function CommandLine({ board }: { board: Board }): VNode {
  const text = useSignal('');
  /** Newest first. `place` is -1 for the line being typed. */
  const earlier = useRef({ lines: [] as string[], place: -1 });

  const send = async (event: Event): Promise<void> => {
    event.preventDefault();
    const line = text.value;
    const others = earlier.current.lines.filter((other) => other !== line);
    earlier.current = { lines: (line === '' ? others : [line, ...others]).slice(0, MAX_REMEMBERED), place: -1 };
    text.value = '';
    const sent = await sendLine(board.bus, line);
    if (!sent && text.value === '') text.value = line;
  };
  const recall = (event: KeyboardEvent): void => {
    const step = RECALL_STEPS[event.key];
    const { lines, place } = earlier.current;
    if (!step || place + step < -1 || place + step >= lines.length) return;
    event.preventDefault();
    earlier.current.place += step;
    text.value = lines[place + step] ?? '';
  };

  return (
    <form class="command" onSubmit={send}>
      <span>{board.bus}</span>
      <input
        aria-label={`Command for ${board.bus}`}
        placeholder={`Type a command, such as ${board.example}`}
        title="The line end is added. \r, \n, \t, \\ and \xNN stand for bytes"
        autocomplete="off"
        spellcheck={false}
        value={text.value}
        onInput={({ currentTarget }) => (text.value = currentTarget.value)}
        onKeyDown={recall}
      />
      <button type="submit">Send</button>
    </form>
  );
}
