import { type Entry, type Frame, isCommand, type NoteEntry } from '../past/entries.js';

/** A command that only reads, or that comes again at once, with its repeats. */
export interface Polls {
  readonly type: 'polls';
  readonly key: number;
  readonly timeMs: number;
  count: number;
  readonly first: Exchange;
  last: Exchange;
}

export interface Exchange {
  readonly command: Frame;
  readonly replies: Frame[];
}

export interface Notes {
  readonly type: 'notes';
  readonly key: number;
  readonly timeMs: number;
  count: number;
  readonly first: NoteEntry;
  lastMs: number;
}

export type Line = Entry | Polls | Notes;

/** The lines of one bus that repeats can still join. Anything else that happens there closes them. */
interface Open {
  readonly polls: Map<string, Polls>;
  readonly notes: Map<string, Notes>;
  lastCommand: string | undefined;
  /** Lines whose last poll has had no reply yet, oldest first, each with the exchange before that poll. */
  readonly waiting: Map<Polls, Exchange | undefined>;
}

/** An OEM frame's sequence number differs from poll to poll. */
function questionOf({ text }: Frame): string {
  return text.meaning?.replace(/ \(OEM[^)]*\)/, '') ?? text.bytes;
}

/** A position may change within a line. A status or an error may not. */
function kindOfAnswer({ replies }: Exchange): string {
  const reply = replies.at(-1)?.text;
  return (reply?.meaning ?? reply?.bytes ?? '').replace(/-?\d+/g, '#');
}

/** Makes lines of entries, with repeated polls and notes folded. It goes on from where it was. */
export class Folder {
  readonly lines: Line[] = [];
  private taken = 0;
  private readonly buses = new Map<string, Open>();

  constructor(readonly entries: readonly Entry[]) {}

  update(): readonly Line[] {
    for (; this.taken < this.entries.length; this.taken++) this.add(this.entries[this.taken] as Entry);
    return this.lines;
  }

  /** Whatever comes next begins a line of its own. */
  closeAll(): void {
    for (const open of this.buses.values()) this.endPolls(open);
    this.buses.clear();
  }

  private add(entry: Entry): void {
    if (entry.type === 'note') this.addNote(entry, this.openOn(entry.bus));
    else if (entry.type !== 'frame') {
      this.closeAll();
      this.lines.push(entry);
    } else if (isCommand(entry)) this.addCommand(entry, this.openOn(entry.text.bus));
    else this.addReply(entry, this.openOn(entry.text.bus));
  }

  private openOn(bus: string): Open {
    let open = this.buses.get(bus);
    if (!open) {
      open = { polls: new Map(), notes: new Map(), lastCommand: undefined, waiting: new Map() };
      this.buses.set(bus, open);
    }
    return open;
  }

  private addCommand(command: Frame, open: Open): void {
    const { query, bytes, meaning } = command.text;
    const repeats = bytes === open.lastCommand && meaning !== undefined;
    open.lastCommand = bytes;
    if (!query && !repeats) {
      this.endPolls(open);
      open.notes.clear();
      this.lines.push(command);
      return;
    }
    const [question, exchange] = [questionOf(command), { command, replies: [] }];
    const unanswered = open.polls.get(question);
    if (unanswered) this.settle(unanswered, open);
    const line = open.polls.get(question);
    open.waiting.set(line ?? this.begin(exchange, open), line?.last);
    if (!line) return;
    line.count++;
    line.last = exchange;
  }

  private addReply(reply: Frame, open: Open): void {
    // A host may send several polls before it reads their replies.
    const { command } = reply.text;
    const line = [...open.waiting.keys()].findLast(({ last }) => !command || last.command.text.command === command);
    if (!line) {
      this.endPolls(open);
      this.lines.push(reply);
      return;
    }
    line.last.replies.push(reply);
    if (reply.text.meaning !== undefined) this.settle(line, open);
  }

  private endPolls(open: Open): void {
    for (const line of open.waiting.keys()) this.settle(line, open);
    open.polls.clear();
  }

  /** A poll joins its line before it is answered. If the answer is of another kind, it leaves again. */
  private settle(line: Polls, open: Open): void {
    const before = open.waiting.get(line);
    open.waiting.delete(line);
    if (!before || kindOfAnswer(before) === kindOfAnswer(line.last)) return;
    this.begin(line.last, open);
    line.count--;
    line.last = before;
  }

  private begin(exchange: Exchange, open: Open): Polls {
    const { key, timeMs } = exchange.command;
    const line: Polls = { type: 'polls', key, timeMs, count: 1, first: exchange, last: exchange };
    open.polls.set(questionOf(exchange.command), line);
    this.lines.splice(this.lines.findLastIndex((other) => other.key < key) + 1, 0, line);
    return line;
  }

  private addNote(note: NoteEntry, open: Open): void {
    const name = `${note.device} ${note.level} ${note.text}`;
    const known = open.notes.get(name);
    if (known) {
      known.count++;
      known.lastMs = note.timeMs;
      return;
    }
    for (const [question, line] of open.polls) if (!open.waiting.has(line)) open.polls.delete(question);
    const line: Notes = {
      type: 'notes',
      key: note.key,
      timeMs: note.timeMs,
      count: 1,
      first: note,
      lastMs: note.timeMs,
    };
    open.notes.set(name, line);
    this.lines.push(line);
  }
}
