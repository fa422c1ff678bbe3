/** The `code` of a failed system call, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** The first line of an error's message. */
export function errorSummary(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\n.*/s, '').replace(/^Error:? /, '');
}

const LIMITS: Record<string, string> = {
  EMFILE: 'this process is out of file descriptors, and each bus takes two. Raise `ulimit -n`, or run fewer buses',
  ENFILE: 'the system is out of file descriptors. Raise `sysctl fs.file-max`, or run fewer buses',
  ENOSPC: 'the system is out of pseudo-terminals. Raise `sysctl kernel.pty.max`, or run fewer buses',
  ENXIO: 'the system is out of pseudo-terminals. Raise `sysctl kern.tty.ptmx_max`, or run fewer buses',
};

/** Why a port could not be made: the limit and its fix, where one was hit. */
export function explainLimit(error: unknown): string {
  return LIMITS[errorCode(error) ?? ''] ?? errorSummary(error);
}
