const FIRST_BOARD = 0x31;
const BOARDS = 16;

/** The address character that reaches every board. */
export const GLOBAL_ADDRESS = '_';

const PAIRS = 'ACEGIKMO';
const FOURS = 'QUY]';

/**
 * The character for a board's address: `1` to `9`, then `:;<=>?@` for 10 to 16.
 * Addresses 17 to 47 are those of boards that `aB` has moved to the second or third address bank.
 */
export function addressCharacter(address: number): string {
  if (!Number.isInteger(address) || address < 1 || address > 47) {
    throw new RangeError(`A DT address is a whole number from 1 to 47, not ${address}`);
  }
  return String.fromCharCode(address <= BOARDS ? FIRST_BOARD + address - 1 : 0x61 + address - 17);
}

/** The address that a character stands for, or undefined if it names a group or nothing. */
export function addressOf(character: string): number | undefined {
  const code = character.charCodeAt(0);
  if (code >= FIRST_BOARD && code < FIRST_BOARD + BOARDS) return code - FIRST_BOARD + 1;
  return code >= 0x61 && code <= 0x7f ? code - 0x61 + 17 : undefined;
}

/** The first and last address that a bank character or the global one reaches. Such a command gets no reply. */
export function groupOf(character: string): readonly [first: number, last: number] | undefined {
  if (character.length !== 1) return undefined;
  if (character === GLOBAL_ADDRESS) return [1, BOARDS];
  const pair = PAIRS.indexOf(character);
  if (pair >= 0) return [pair * 2 + 1, pair * 2 + 2];
  const four = FOURS.indexOf(character);
  return four >= 0 ? [four * 4 + 1, four * 4 + 4] : undefined;
}

/** For example "board 13", "boards 1 to 4" or "all boards". */
export function describeAddress(character: string): string {
  if (character === GLOBAL_ADDRESS) return 'all boards';
  const group = groupOf(character);
  if (group) return `boards ${group[0]} to ${group[1]}`;
  const address = addressOf(character);
  return address === undefined ? `binary address ${character.charCodeAt(0)}` : `board ${address}`;
}
