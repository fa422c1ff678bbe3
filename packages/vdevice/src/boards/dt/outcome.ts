import type { Program } from './program.js';

/** What a command asks of the string that it is part of. With none, the string goes straight on. */
export type Outcome =
  /** The test is tried again whenever an axis stops or an input changes. */
  | { readonly kind: 'until'; readonly test: () => boolean }
  /** As `until`, and an `R` ends it too. `input` is the one that it tests. */
  | { readonly kind: 'halt'; readonly test: () => boolean; readonly input: string }
  | { readonly kind: 'sleep'; readonly durationMs: number }
  | { readonly kind: 'skip' }
  | { readonly kind: 'jump'; readonly program: Program }
  /** The rest of the string is stored in a slot instead of being run. */
  | { readonly kind: 'store'; readonly slot: number }
  /** Error 3, for an operand that the table allows and the board's present state does not. */
  | { readonly kind: 'bad-operand'; readonly reason: string };
