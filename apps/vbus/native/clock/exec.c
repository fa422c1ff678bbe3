/* Carries an alarm across an exec, as `perl -e 'alarm 5; exec @ARGV'` needs. */
#include "library.h"

#include <stdarg.h>

/* A wake signal that came too late for its wait is still pending, and would kill a program without the library. */
static void drop_wake_signals(void) {
  sigset_t wake;
  sigemptyset(&wake);
  sigaddset(&wake, WAKE_SIGNAL);
  while (real()->sigtimedwait(&wake, NULL, &(struct timespec){0}) > 0) {
  }
}

/* The body of an exec, which returns only if it fails. */
#define EXEC(call)                  \
  drop_wake_signals();              \
  bool has_alarm = lend_alarm();    \
  call;                             \
  int error = errno;                \
  if (has_alarm) take_back_alarm(); \
  errno = error;                    \
  return -1

typedef char *const words[];

REPLACE(int, execve, (const char *path, words arguments, words variables)) {
  EXEC(real()->execve(path, arguments, variables));
}

REPLACE(int, execvpe, (const char *name, words arguments, words variables)) {
  EXEC(real()->execvpe(name, arguments, variables));
}

REPLACE(int, fexecve, (int fd, words arguments, words variables)) { EXEC(real()->fexecve(fd, arguments, variables)); }

REPLACE(int, execv, (const char *path, words arguments)) { return replaced_execve(path, arguments, environ); }
REPLACE(int, execvp, (const char *name, words arguments)) { return replaced_execvpe(name, arguments, environ); }

/* The forms that take their arguments one by one, up to a null pointer. */
#define EXEC_LIST(name, exec, variables)                                                    \
  REPLACE(int, name, (const char *program, char *first, ...)) {                             \
    va_list rest;                                                                           \
    size_t count = 1;                                                                       \
    va_start(rest, first);                                                                  \
    for (char *word = first; word; word = va_arg(rest, char *)) count++;                    \
    va_end(rest);                                                                           \
    char *arguments[count];                                                                 \
    arguments[0] = first;                                                                   \
    va_start(rest, first);                                                                  \
    for (size_t index = 1; index < count; index++) arguments[index] = va_arg(rest, char *); \
    char **environment = variables;                                                         \
    va_end(rest);                                                                           \
    return exec(program, arguments, environment);                                           \
  }

EXEC_LIST(execl, replaced_execve, environ)
EXEC_LIST(execlp, replaced_execvpe, environ)
EXEC_LIST(execle, replaced_execve, va_arg(rest, char **))
