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

/** Where in a user's code an error was thrown, in brackets after a space, or nothing if that is not known. */
export function originOf(error: unknown): string {
  const stack = (error instanceof Error && error.stack) || '';
  const places = Array.from(stack.matchAll(/^ +at (?:.* \()?(.+:\d+):\d+\)?$/gm), ([, place = '']) => place);
  // The program's own code is bundled into files that lie side by side.
  const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/'));
  const place = places.find(
    (each) => folderOf(each) !== folderOf(import.meta.url) && !/^node:|node_modules/.test(each),
  );
  return place === undefined ? '' : ` (at ${place.replace(/^file:\/\//, '')})`;
}
