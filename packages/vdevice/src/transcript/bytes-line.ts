// Which part of a `>` or `<` line is bytes. A `#` may be one: each reply of a KTA-290 starts with it.
import { UsageError } from '../errors.js';
import { unquote } from '../text/words.js';

const LAST_ESCAPE = /\\([rn]|x[0-9a-f]{2})$/i;
/** An escape, or the checksum after an ETX, and then blanks and `#`. The second group is there if it looks like prose. */
const AFTER_FRAME = /(?<!\\)(?:\\\\)*(?:\\(?:[rn]|x[0-9a-f]{2})["'”’]?|\\x03[^\s\\])(\s+)#(\s)?/i;
const LOOSE_COMMENT = /\s#\s+\S|(\s\s|\t)#[a-z]/i;
const DOUBT =
  'this "#" may start a comment or be a byte; put a comment on a line of its own, or write the byte as \\x23';

function withoutComment(line: string): string {
  const endsAsFrame = LAST_ESCAPE.test(line.trimEnd());
  const found = AFTER_FRAME.exec(line);
  if (!found) {
    if (!endsAsFrame && LOOSE_COMMENT.test(line)) throw new UsageError(DOUBT);
    return line;
  }
  const [whole, blanks = '', space] = found;
  if (endsAsFrame && space === undefined) return line;
  if (endsAsFrame && blanks === ' ') throw new UsageError(DOUBT);
  return line.slice(0, found.index) + whole.slice(0, whole.lastIndexOf('#')).trimEnd();
}

/** The bytes of a line, still in their escapes. */
export function bytesOfLine(line: string): string {
  const text = line.includes('#') ? withoutComment(line) : line;
  // Blanks after a last escape, such as the line end, are an editor's leavings and not bytes of the next frame.
  // Quotes around a whole frame are a habit from source code.
  const frame = unquote(text.trimEnd());
  return LAST_ESCAPE.test(frame) ? frame : text;
}
