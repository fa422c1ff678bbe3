// A line of words, as a transcript's step or a fault is written: blanks part them, and quotes hold one together.
import { UsageError } from '../errors.js';
import { printable } from './bytes.js';

/** Each opening quote with what may close it. Word processors put in the curly ones. */
const QUOTES: Readonly<Record<string, string>> = { '"': '"', "'": "'", '“': '”“', '‘': '’‘', '„': '“”' };

/** The text between a pair of quotes, or else the text as it is. */
export function unquote(text: string): string {
  const isQuoted = text.length > 1 && QUOTES[text.charAt(0)]?.includes(text.slice(-1));
  return isQuoted ? text.slice(1, -1) : text;
}

/** The words keep their quotes, which open at a word's start or after its `=`. A word that starts with `#` ends the line. */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  const next = /\S+/g;
  for (let found = next.exec(line); found && !found[0].startsWith('#'); found = next.exec(line)) {
    const [word] = found;
    const valueAt = QUOTES[word.charAt(0)] ? 0 : word.indexOf('=') + 1;
    const closers = QUOTES[word.charAt(valueAt)];
    if (closers) {
      const closing = new RegExp(`[${closers}](?=\\s|$)`, 'g');
      closing.lastIndex = found.index + valueAt + 1;
      if (closing.test(line)) next.lastIndex = closing.lastIndex;
      // A quote on its own is that character.
      else if (valueAt < word.length - 1)
        throw new UsageError(
          `the quote in ${printable(word.slice(0, 64))} is not closed; as a byte, " is \\x22 and ' is \\x27`,
        );
    }
    words.push(line.slice(found.index, next.lastIndex));
  }
  return words;
}
