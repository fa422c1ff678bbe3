import { unescapeBytes } from '@vbus/vdevice';

const CONTROL_NAMES: Readonly<Record<string, string>> = { cr: '\\r', lf: '\\n', stx: '\\x02', etx: '\\x03' };

/** The digits of a line of `xxd`, `hexdump -C`, or bare pairs such as `2F 31`, `0x2f,0x31` and `2Fh`. */
function hexOf(line: string): string | undefined {
  const digits = line
    .replace(/^[0-9a-f]{8}: (.*?)( {2}.*)?$/i, '$1')
    .replace(/^[0-9a-f]{8} {2}(.*?)\|.*\|$/i, '$1')
    .split(/[\s,:;[\]]+/)
    .map((word) => word.replace(/^0x([0-9a-f])$/i, '0$1').replace(/^0x|h$/gi, ''));
  return digits.every((word) => /^([0-9a-f]{2})*$/i.test(word)) ? digits.join('') : undefined;
}

/** The bytes that pasted text stands for: a hex dump as a whole, or else each line, with escapes and names such as <CR>. */
export function readPasted(text: string): Uint8Array[] {
  const lines = text.split(/\r*\n/).filter((line) => line.trim() !== '');
  // hexdump ends with a line that holds only the length.
  const dump = (lines[0]?.endsWith('|') ? lines.filter((line) => line.endsWith('|')) : lines).map(hexOf);
  if (lines.length > 0 && dump.every((digits) => digits !== undefined)) return [Buffer.from(dump.join(''), 'hex')];
  return lines.map((line) =>
    unescapeBytes(
      line
        .replace(/^[<>] /, '')
        .replaceAll('ÿ', '\\xff')
        .replace(/<(cr|lf|stx|etx)>/gi, (_, name: string) => CONTROL_NAMES[name.toLowerCase()] ?? ''),
    ),
  );
}
