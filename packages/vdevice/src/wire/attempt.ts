/** Calls into a model's protocol, which only looks on. A user's one that throws must not stop the bus. */
export function attempt<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
