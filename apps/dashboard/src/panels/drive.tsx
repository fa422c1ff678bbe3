import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { panel } from '../session/choice.js';
import type { Board } from '../session/rig.js';
import { sendLine } from '../session/send.js';
import { axisColour } from '../session/theme.js';

const USUAL_JOG_STEPS = '1000';

/** A whole number as people type it, such as 10,000. */
function wholeNumberIn(text: string): number | undefined {
  const digits = text.trim().replace(/(?<=\d)[,_ ](?=\d{3}(\D|$))/g, '');
  return /^[+-]?\d{1,10}$/.test(digits) ? Number(digits) : undefined;
}

interface SendProps {
  readonly board: Board;
  readonly label: string;
  /** Undefined where there is none to send, and then `lack` says why. */
  readonly command: string | undefined;
  readonly lack?: string;
  readonly type?: 'submit';
}

function Send({ board, label, command, lack, type }: SendProps): VNode {
  return (
    <button
      type={type ?? 'button'}
      class={`send ${label === 'Stop' ? 'stop' : ''}`}
      aria-label={label}
      title={command === undefined ? lack : `Sends ${command}`}
      disabled={command === undefined}
      onClick={() => command !== undefined && sendLine(board.bus, command)}
    >
      <span>{label}</span> <code>{command ?? lack}</code>
    </button>
  );
}

/** Buttons that move an axis. Each shows the command that it sends, and sends it as a program would. */
export function Drive({ board }: { board: Board }): VNode | null {
  const axis = useSignal(1);
  const jog = useSignal(USUAL_JOG_STEPS);
  const target = useSignal('0');
  const drives = panel.value?.drive ?? [];
  const commands = drives[axis.value - 1];
  if (!commands) return null;
  const [steps = 0, position] = [wholeNumberIn(jog.value), wholeNumberIn(target.value)];
  // On a DT board, a move by 0 steps would never end.
  const jogged = (template: string): string | undefined =>
    steps > 0 ? template.replace('{n}', `${steps}`) : undefined;
  const field = (label: string, text: typeof jog, isValid: boolean): VNode => (
    <label>
      {label}
      <input
        autocomplete="off"
        aria-invalid={!isValid}
        value={text.value}
        onInput={({ currentTarget }) => (text.value = currentTarget.value)}
      />
    </label>
  );
  return (
    <div class="drive">
      <div class="which">
        {drives.length > 1 && (
          <span class="joined">
            {drives.map((_, index) => (
              <button
                key={index}
                type="button"
                aria-label={`Drive axis ${index + 1}`}
                aria-pressed={axis.value === index + 1}
                style={{ '--accent': `var(--${axisColour(index)})` }}
                onClick={() => (axis.value = index + 1)}
              >
                {index + 1}
              </button>
            ))}
          </span>
        )}
        <Send board={board} label="Stop" command={commands.stop} />
      </div>
      <div class="row">
        <Send board={board} label="Jog −" command={jogged(commands.backwards)} lack="1 step or more" />
        {field('By steps', jog, steps > 0)}
        <Send board={board} label="Jog +" command={jogged(commands.forwards)} lack="1 step or more" />
      </div>
      {/* Enter in the field clicks Move. */}
      <form class="row" onSubmit={(event) => event.preventDefault()}>
        <Send board={board} label="Home" command={commands.home} lack="no such command" />
        {field('To counter', target, position !== undefined)}
        <Send
          board={board}
          type="submit"
          label="Move"
          command={position === undefined ? undefined : commands.move.replace('{n}', `${position}`)}
          lack="a whole number"
        />
      </form>
    </div>
  );
}
