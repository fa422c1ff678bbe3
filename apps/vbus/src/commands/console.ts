import { clearLine, createInterface, cursorTo } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, printable, UsageError, unknownName } from '@vbus/vdevice';
import { type FindOptions, findRig, type StreamEvent } from '../control/client.js';
import { paint } from '../terminal/paint.js';

/** Piped lines wait for their reply as a host program does, so that replies cannot collide. */
const REPLY_WAIT_MS = 500;
const POLL_MS = 5;

function lineFor({ type, data }: StreamEvent): string {
  const { stdout } = process;
  if (type === 'dropped') return `${data.count} events were dropped`;
  if (type === 'note')
    return paint(stdout, 'yellow', printable(`! ${data.device ? `${data.device}  ` : ''}${data.text}`));
  const frame = data.from === 'host' ? `> ${data.bytes}` : paint(stdout, 'cyan', `< ${data.bytes}`);
  return data.meaning ? `${frame}  ${paint(stdout, 'dim', printable(data.meaning))}` : frame;
}

export async function consoleCommand(name: string | undefined, flags: FindOptions): Promise<void> {
  const { client, view } = await findRig(flags, name);
  const bus = view.buses.find((candidate) => candidate.name === (name ?? candidate.name));
  if (!bus)
    throw new UsageError(
      unknownName(
        'bus',
        name ?? '',
        view.buses.map((each) => each.name),
      ),
    );
  const events = await client.events(bus.name);
  const interactive = process.stdin.isTTY && process.stdout.isTTY;
  const input = createInterface({
    input: process.stdin,
    ...(interactive && { output: process.stdout, prompt: `${bus.name}> ` }),
  });
  const show = (line: string): void => {
    if (interactive) cursorTo(process.stdout, 0) && clearLine(process.stdout, 0);
    console.log(line);
    if (interactive) input.prompt(true);
  };
  if (interactive)
    show(`Type a command, such as ${printable(bus.devices[0]?.example ?? '')}; its line end is added. Ctrl-D leaves.`);

  let replies = 0;
  const listen = async (): Promise<void> => {
    for await (const event of events) {
      show(lineFor(event));
      if (event.type === 'traffic' && event.data.from === 'board') replies++;
    }
  };
  const type = async (): Promise<void> => {
    for await (const text of input) {
      const before = replies;
      await client
        .call('POST', `/api/buses/${encodeURIComponent(bus.name)}/send`, { text })
        .catch((error) => show(messageOf(error)));
      for (let waitedMs = 0; !interactive && replies === before && waitedMs < REPLY_WAIT_MS; waitedMs += POLL_MS)
        await sleep(POLL_MS);
    }
  };
  const gone = (): never => {
    throw new Error('the rig has ended');
  };
  try {
    await Promise.race([type(), listen().then(gone, gone)]);
  } finally {
    input.close();
    // What comes next, the shell's prompt or an error, starts on a line of its own.
    if (interactive) console.log();
  }
}
