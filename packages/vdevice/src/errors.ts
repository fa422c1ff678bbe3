/** A call that cannot be carried out as it was made. The message names the cause. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** A call that names a bus, device or fault that the rig does not have. */
export class NotFoundError extends UsageError {
  override name = 'NotFoundError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
